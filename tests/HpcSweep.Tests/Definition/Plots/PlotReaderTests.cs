using HpcSweep.Definition;
using HpcSweep.Definition.Plots;

namespace HpcSweep.Tests.Definition.Plots;

public sealed class PlotReaderTests
{
    private const string Model = """
        [dimensions]
        age = ["young", "old"]
        [parameters]
        a = 1
        b = 1
        drawn = 1
        fixed = 3
        [initial]
        S = 1
        hidden = 0
        [derivatives]
        S = "-a * b * drawn * fixed * S"
        hidden = "S"
        [events]
        half.when = "S < 0.5"
        unwritten.when = "S < 0.1"
        [time]
        end = 1
        [series]
        every = 0.5
        columns = ["S"]
        [scenarios]
        early = { fixed = 1 }
        late = { fixed = 2 }
        [sample]
        count = 4
        parameters.drawn = { distribution = "uniform", min = 0, max = 1 }
        [grid]
        a = [0.1, 0.2, "1/3"]
        b = { from = 1, to = 10, count = 3, scale = "log" }
        [outputs]
        left = "final(S)"
        halved = "half"
        unwritten_time = 0
        "share[age]" = "left / age"

        """;

    private static SweepDefinition Load(string plot, params string[] overrides) =>
        SweepLoader.Parse($"{Model}[plots.p]\n{plot.Replace("; ", "\n")}\n", overrides: overrides);

    [Fact]
    public void Every_key_reaches_the_settings()
    {
        PlotSettings plot = Load("""
            kind = "heatmap"; x = "a"; y = "b"; z = "left"; panels = "scenario"; log = "z"; z_range = [1e-3, "1/2"]
            where = { scenario = "late", drawn = { from = 0.5, to = 0 }, a = [0.1, "1/3"] }; levels = ["2/3"]
            categories = { false = "no", "0.5" = "half" }; title = "T"; labels = { a = "A" }; y_label = "Y"
            format = "svg"; separate = true
            """).Plots.Single();

        Assert.Equal(("p", PlotKind.Heatmap, PlotFormat.Svg, "T"), (plot.Name, plot.Kind, plot.Format, plot.Title));
        Assert.Equal(["a", "b", "left", "scenario"], [.. plot.X, .. plot.Y, .. plot.Z, .. plot.Panels]);
        Assert.Equal(new PlotAxis("Y", IsLogarithmic: false), plot.YAxis);
        Assert.Equal(new PlotAxis(null, IsLogarithmic: true, new PlotRange(1e-3, 0.5)), plot.ZAxis);
        Assert.Equal(["late"], plot.Where[0].Names);
        Assert.Equal([new(0, 0.5), new(0.1, 0.1), new(1.0 / 3, 1.0 / 3)], plot.Where.SelectMany(each => each.Ranges));
        Assert.Equal([2.0 / 3], plot.Levels);
        Assert.Equal([new(0, "no"), new(0.5, "half")], plot.Categories);
        Assert.Equal("A", plot.Labels["a"]);
        Assert.True(plot.Separate);
    }

    [Fact]
    public void The_keys_for_a_talk_reach_the_settings()
    {
        PlotSettings plot = Load("""
            x = "t"; y = "S"; color = "left"; center = "1/2"; percent = ["y", "z", "a"]; format = "pdf"
            size = [8, 4.5]; dpi = 300; font_size = 14; marks = { Fixed = "1/4", Event = "half", Swept = "a" }
            """).Plots.Single();

        Assert.Equal((new PlotPaper(8, 4.5, 300, 14), PlotFormat.Pdf), (plot.Paper, plot.Format));
        Assert.Equal(("left", 0.5), (plot.Color, plot.ZAxis.Center));
        Assert.Equal(["S", "left", "a"], plot.Percent);
        Assert.Equal([new("Fixed", 0.25), new("Event", Column: "halved"), new("Swept", Column: "a")], plot.Marks);
    }

    [Theory]
    [InlineData("share", "share_young share_old")]
    [InlineData("share[old]", "share_old")]
    [InlineData("share_old", "share_old")]
    public void A_group_stands_for_its_columns(string name, string columns) =>
        Assert.Equal(columns.Split(' '), Load($"x = 'a'; y = '{name}'").Plots[0].Y);

    [Fact]
    public void Plots_do_not_change_the_hash() =>
        Assert.Equal(SweepLoader.Parse(Model).Hash, Load("x = 'a'; y = 'left'; levels = ['1/3']").Hash);

    [Fact]
    public void The_suggested_value_of_a_log_grid_is_accepted() =>
        Assert.True(Load("x = 'a'; y = 'left'; where.b = 3.16227766").Plots[0].Where[0].Ranges[0].Holds(Math.Sqrt(10)));

    [Fact]
    public void A_slice_does_not_stop_a_run_that_pins_its_axis_elsewhere() =>
        Assert.Single(Load("x = 'b'; y = 'left'; where.a = 0.1", "a=7").Plots);

    [Fact]
    public void A_label_of_a_value_is_found_however_the_number_is_written()
    {
        SweepDefinition sweep = Load("x = 'b'; y = 'left'; labels = { 'a=1e-1' = 'Low', 'fixed = 3' = 'Unused' }");

        Assert.Equal("Low", sweep.Plots[0].Labels[PlotSettings.LabelKey("a", 0.1)]);
        Assert.Contains("'fixed = 3'", sweep.Diagnostics.Single().Message);
    }

    [Fact]
    public void A_misspelt_label_is_a_warning() =>
        Assert.Equal("did you mean 'left'?", Load("x = 'left'; labels.lfet = 'L'").Diagnostics.Single().Hint);

    [Theory]
    [InlineData("x = 'a'; y = 'left'; colour = 'b'", "colour", "in [plots.p] / did you mean 'color'?")]
    [InlineData("x = 'a'; y = 'lfet'", "lfet", "unknown column 'lfet' / did you mean 'left'?")]
    [InlineData("x = 'fixed'; y = 'left'", "fixed", "'fixed' is not swept")]
    [InlineData("x = 't'; y = 'hidden'", "hidden", "add it to the columns of [series]")]
    [InlineData("x = 't'; y = 'left'", "left", "'left' has one value for each row")]
    [InlineData("x = 'a'; y = 'S'", "'a'", "'S' changes with time")]
    [InlineData("x = 'a'; y = 'left'; panels = 'left'", "left", "'panels' takes 'scenario' or one swept parameter")]
    [InlineData("x = 'a'; y = 'left'; color = 'halved'; kind = 'line'", "halved", "each has its own 'halved'")]
    [InlineData("x = 'left'; color = 'halved'", "halved", "a histogram puts many rows together")]
    [InlineData("x = 't'; y = 'S'; color = 'S'", "S", "cannot give a row its colour")]
    [InlineData("x = 'a'; y = 'left'; color = 'share'", "share", "takes one column / use one of: share_young")]
    [InlineData("x = 'a'; y = 'left'; center = 1", "1", "'center' needs numbers as 'z' or 'color'")]
    [InlineData("x = 'a'; y = 'b'; z = 'left'; center = 0; log = 'z'", "0", "must be above zero")]
    [InlineData("x = 'a'; y = ['left', 'halved']; percent = 'left'", "left", "all or none are percentages")]
    [InlineData("x = 'left'; size = [1920, 1080]", "1920", "from 1 to 60 inches")]
    [InlineData("x = 'left'; size = 5", "5", "a width and a height in inches")]
    [InlineData("x = 'halved'; dates = 'x'", "x", "dates need a [time] origin")]
    [InlineData("x = 'left'; dpi = 0", "0", "the resolution is from 30")]
    [InlineData("x = 'left'; font_size = 200", "200", "from 4 to 72 points")]
    [InlineData("x = 't'; y = 'S'; marks.M = 'unwritten'", "unwritten", "the name unwritten_time is taken")]
    [InlineData("x = 't'; y = 'S'; marks.M = 'fixed'", "fixed", "changes from row to row")]
    [InlineData("x = 't'; y = 'S'; marks = { M = 'S' }", "S", "needs one number for each row")]
    [InlineData("x = 'scenario'; y = 'left'; marks = { M = 1 }", "M", "marks need an x axis of numbers")]
    [InlineData("kind = 'sensitivity'; y = 'a'", "a", "needs one output or threshold")]
    [InlineData("kind = 'sensitivity'; y = 'left'; where.a = 0.1", "where", "unknown key 'where'")]
    [InlineData("x = 'a'; y = 'left'; where.b = 3.16", "3.16", "no such value of 'b' / the nearest is 3.16227766")]
    [InlineData("x = 'a'; y = 'left'; where.b = { from = 4, to = 9 }", "{", "the grid has no such value of 'b'")]
    [InlineData("x = 'a'; y = 'left'; where.b = []", "[]", "this list is empty")]
    [InlineData("x = 'a'; y = 'left'; where.drawn = 0.5", "0.5", "'drawn' is sampled")]
    [InlineData("x = 'a'; y = 'left'; panels = 'drawn'", "drawn", "'drawn' is sampled")]
    [InlineData("x = 'a'; y = 'left'; where.scenario = 'lat'", "lat", "did you mean 'late'?")]
    [InlineData("x = 'a'; kind = 'heat_map'", "heat_map", "did you mean 'heatmap'?")]
    [InlineData("x = 'a'; y = 'b'; z = 'left'; color = 'scenario'", "scenario", "takes its colour from 'z'")]
    [InlineData("x = 'a'; y = 'a'; z = 'left'", "'a'", "'x' and 'y' are the same column")]
    [InlineData("x = 'a'; y = 'left'; panels = 'a'", "'a'", "both an axis and in 'panels'")]
    [InlineData("x = ['a', 'b']; y = 'left'; kind = 'line'", "[", "takes one column as 'x'")]
    [InlineData("x = 'a'; y = 'left'; y_range = [1, 0]", "[", "a range is two numbers, the lower first")]
    [InlineData("x = 'b'; y = 'left'; x_range = [0, 5]; log = 'x'", "0", "a log axis must start above zero")]
    [InlineData("x = 'a'; y = 'left'; log = 'left'", "left", "unknown axis 'left'")]
    [InlineData("x = 'a'; y = 'b'; z = 'left'; categories.low = 'L'", "low", "each category needs a value")]
    [InlineData("x = 'a'; y = 'b'; kind = 'heatmap'", "plots.p", "a heat map needs 'z'")]
    [InlineData("y = 'left'", "plots.p", "[plots.p] needs 'x'")]
    public void A_mistake_is_reported_once_at_its_place(string plot, string marked, string expected)
    {
        Diagnostic error = Assert.Single(Assert.Throws<SweepException>(() => Load(plot)).Diagnostics);

        Assert.Contains(expected, $"{error.Message} / {error.Hint}");
        Assert.Contains(marked.Trim('\''), error.Place!.LineText.Substring(error.Place.Column - 1, error.Place.Length));
    }
}
