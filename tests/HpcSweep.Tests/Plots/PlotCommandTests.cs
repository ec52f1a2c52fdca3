using System.Xml.Linq;
using HpcSweep.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Plots;

public sealed class PlotCommandTests : IDisposable
{
    private const string Decay = """
        title = "Decay"
        [parameters]
        rate = 1
        [initial]
        x = 1
        [derivatives]
        x = "-rate * x"
        [time]
        end = 1
        step = 0.01
        [outputs]
        left = "final(x)"
        [series]
        every = 0.25
        columns = ["x"]

        """;

    private const string Grid = Decay + "[grid]\nrate = { from = 0, to = 1, count = 20 }\n";
    private const string Chosen = "[plots.mine]\nx = 'rate'\ny = 'left'\nformat = 'svg'\n";

    private readonly ScratchFolder scratch = new();

    private string Out => scratch.PathOf("out");

    private string[] Pictures => Directory.Exists(scratch.PathOf("out/plots"))
        ? [.. new DirectoryInfo(scratch.PathOf("out/plots")).GetFiles("*g").Select(file => file.Name).Order()]
        : [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Changing_the_plots_redraws_without_computing_and_removes_the_old_pictures()
    {
        Run(Grid);
        Assert.Equal(["left.png", "x-series.png"], Pictures);
        var part = new FileInfo(scratch.PathOf("out/results/part-000000.parquet"));
        DateTime written = part.LastWriteTimeUtc;

        Run(Grid + Chosen + "labels.left = 'What is left'");

        part.Refresh();
        Assert.Equal(written, part.LastWriteTimeUtc);
        Assert.Equal(["mine.svg"], Pictures);
        Assert.Contains("What is left", TextsOf("mine.svg"));
    }

    [Fact]
    public void A_shard_draws_nothing_and_a_plot_of_its_folder_says_that_it_is_incomplete()
    {
        Run(Grid + Chosen, "--shard", "0/2", "--part-rows", "10");
        Assert.Empty(Pictures);

        CommandRun.Of("plot", Out).Expect(0, "is incomplete, so the plots show 10 of 20 rows");

        Assert.Contains("Incomplete: 10 of 20 rows.", TextsOf("mine.svg"));
    }

    [Fact]
    public void A_plot_that_fails_is_a_warning_and_the_others_are_drawn()
    {
        Run(Grid + "[plots.empty]\nx = 'rate'\ny = 'left'\nz = 'left'\nx_range = [5, 6]\n" + Chosen)
            .Expect(0, "could not draw the plot 'empty': 'rate' has no value that its axis can show");

        Assert.Equal(["mine.svg"], Pictures);
        CommandRun.Succeeding("status", Out);
        CommandRun.Of("plot", Out).Expect(1, "could not draw the plot 'empty'");
    }

    [Fact]
    public void A_file_in_the_way_of_the_plots_costs_no_results()
    {
        scratch.Write("out/plots", "notes");

        Run(Grid).Expect(0, "could not draw");

        CommandRun.Succeeding("status", Out);
        Assert.Equal("notes", File.ReadAllText(scratch.PathOf("out/plots")));
    }

    [Fact]
    public void Overwriting_without_plots_leaves_no_picture_of_the_old_sweep()
    {
        Run(Grid + Chosen);

        Run(Decay, "--overwrite", "--no-plots");

        Assert.Empty(Pictures);
    }

    [Fact]
    public void A_saltelli_design_gets_its_sensitivity_bars_and_a_log_uniform_parameter_a_log_axis()
    {
        Run(Decay + Chosen + """
            [sample]
            method = "saltelli"
            count = 32
            parameters.rate = { distribution = "loguniform", min = 1e-3, max = 1 }
            """);

        Assert.Equal(["left-sensitivity.png", "mine.svg"], Pictures);
        Assert.Superset(new HashSet<string> { "0.01", "0.1" }, TextsOf("mine.svg").ToHashSet());
    }

    [Fact]
    public void A_table_of_its_own_puts_words_on_the_sensitivity_bars_once_there_are_indices()
    {
        CommandRun run = Run(Decay + """
            [sample]
            count = 32
            parameters.rate = { distribution = "uniform", min = 0, max = 1 }
            [plots.bars]
            kind = "sensitivity"
            y = "left"
            labels = { rate = "Speed of decay", left = "the rest" }
            format = "svg"
            """);
        Assert.Contains("Not drawn: bars, which needs the indices", run.Out);

        CommandRun.Succeeding("sensitivity", Out);

        Assert.Equal(["bars.svg"], Pictures);
        Assert.Contains("Speed of decay", TextsOf("bars.svg"));
        Assert.Contains("PRCC with the rest", TextsOf("bars.svg"));
    }

    [Theory]
    [InlineData("origin = 2020-03-01")]
    [InlineData("start = 2020-03-01")]
    [InlineData("origin = '2020-03-01'")]
    public void With_an_origin_the_time_axis_shows_dates_and_a_mark_stands_at_its_own(string origin)
    {
        Run(Decay.Replace("end = 1", $"{origin}\nend = 2020-03-05") + """
            [plots.mine]
            x = "date"
            y = "x"
            marks = { Lockdown = 2020-03-03 }
            format = "svg"
            """);

        Assert.Superset(new HashSet<string> { "date", "1 Mar 2020", "5 Mar" }, TextsOf("mine.svg").ToHashSet());
        Manifest manifest = StoredResults.Open(Out, TestContext.Current.CancellationToken).Manifest;
        Assert.Equal(2, manifest.Plots[0].Marks[0].Value);

        string picture = scratch.PathOf("out/plots/one.svg");
        CommandRun.Succeeding("plot", Out, "--x=date", "--y=x", "--mark", "Lockdown=2020-03-03", "--to", picture);
        Assert.Equal(AcrossOf("mine.svg", "Lockdown"), AcrossOf("one.svg", "Lockdown"));
    }

    [Fact]
    public void An_output_called_date_is_drawn_beside_a_series_that_has_dates()
    {
        Run("""
            parameters.rate = 1
            initial.x = 0
            derivatives.x = "rate"
            time = { origin = 2020-03-01, end = 1 }
            grid.rate = [100, 500]
            outputs.date = "final(x)"
            series.every = 0.5
            plots.alone = { x = "rate", y = "date", format = "svg" }
            plots.shaded = { x = "t", y = "x", color = "date", y_range = [0, 1], format = "svg" }
            """);

        Assert.Equal(2, TextsOf("alone.svg").Count(text => text == "500"));
        Assert.Superset(new HashSet<string> { "100", "500" }, TextsOf("shaded.svg").ToHashSet());
    }

    [Fact]
    public void A_parameter_that_is_swept_over_dates_has_an_axis_of_dates()
    {
        Run("""
            parameters.lockdown = 2020-03-02
            initial.x = 0
            derivatives.x = "t < lockdown"
            time = { origin = 2020-03-01, end = 10 }
            grid.lockdown = [2020-03-02, 2020-03-05]
            outputs.reached = "final(x)"
            plots.mine = { x = "lockdown", y = "reached", format = "svg" }
            """);

        Assert.Superset(new HashSet<string> { "2 Mar 2020", "5 Mar", "4" }, TextsOf("mine.svg").ToHashSet());
    }

    [Fact]
    public void Drawing_again_says_how_an_edited_plot_is_drawn()
    {
        Run(Grid + Chosen, "--no-plots");

        Assert.Contains("To draw an edited [plots], run the sweep again", CommandRun.Succeeding("plot", Out).Out);
        CommandRun.Of("plot", scratch.PathOf("sweep.toml")).Expect(2, "to draw its [plots], use 'hpcsweep run");
    }

    private CommandRun Run(string sweep, params string[] options) =>
        CommandRun.Succeeding(["run", scratch.Write("sweep.toml", sweep), "--out", Out, .. options]);

    private string AcrossOf(string picture, string text) => XElement.Load(scratch.PathOf($"out/plots/{picture}"))
        .Descendants().Single(element => element.Value.Trim() == text).Attribute("x")!.Value;

    private IEnumerable<string> TextsOf(string picture) =>
        XElement.Load(scratch.PathOf($"out/plots/{picture}")).Descendants()
            .Where(element => element.Name.LocalName == "text")
            .Select(text => text.Value.Trim());
}
