using System.Xml.Linq;
using HpcSweep.Plots.Data;
using HpcSweep.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Plots;

public sealed class OnePictureTests(OnePictureTests.Results results) : IClassFixture<OnePictureTests.Results>
{
    [Theory]
    [InlineData("--x rate --y left --where scenario=low", "left by rate|low")]
    [InlineData("--x t --y level --where rate=1,2 --where scenario=high", "level over time|rate|1|2")]
    [InlineData("--x t --y level --color left --percent z --mark Half=half_life", "left|Half|low|high|60%")]
    [InlineData("--x t --y level --where rate=1 --mark Half=half", "Half")]
    [InlineData("--x rate --y scenario --z left --center 0.5 --label left=Rest", "Rest by rate and scenario")]
    [InlineData("--x left --where rate=0.7..2 --title Spread --size 8x4 --font-size 14", "Spread|parameter sets")]
    [InlineData("--x=rate --y=left,half_life --kind scatter --log x --panels scenario", "left|half_life|high")]
    public void The_options_choose_what_is_drawn(string options, string texts)
    {
        using var scratch = new ScratchFolder();
        string picture = scratch.PathOf("talk/picture.svg");

        CommandRun run = Plot(options, picture).Expect(0);

        Assert.Equal($"Plot: {picture}", run.Out.Trim());
        Assert.Subset(
            XElement.Load(picture).Descendants().Select(element => element.Value.Trim()).ToHashSet(),
            texts.Split('|').ToHashSet());
        Assert.False(Directory.Exists(Path.Combine(results.Folder, "plots")));
    }

    [Theory]
    [InlineData("--x rate --y lfet", "--y: the results have no column 'lfet'", "did you mean 'left'?")]
    [InlineData("--y left", "--x: one picture needs this option", "for example")]
    [InlineData("--x t --y left", "--y: 'left' has one value for each row", "")]
    [InlineData("--x left --where rate=1.2", "no stored row has rate = 1.2", "the nearest is 1")]
    [InlineData("--x left --where rate=fast", "'fast' is not a number", "")]
    [InlineData("--x left --where rate", "cannot read 'rate'", "--where NAME=VALUE")]
    [InlineData("--x left --where left=1", "neither 'scenario' nor a swept parameter", "scenario, rate")]
    [InlineData("--x left --where scenario=hihg", "there is no 'hihg'", "did you mean 'high'?")]
    [InlineData("--x left --size 1920x1080", "--size: a width or height is from 1 to 60 inches", "")]
    [InlineData("--x left --size big", "--size: give a width and a height", "")]
    [InlineData("--x left --size 1x1 --font-size 40", "leaves no room for the data", "")]
    [InlineData("--x left --dpi nan", "'nan' is not a number", "")]
    [InlineData("--x t --y level --mark Low=low", "do not hold the time of the event 'low'", "add low_time")]
    [InlineData("--x t --y level --mark Lockdown=2020-03-23", "the sweep has no origin", "")]
    public void A_mistake_is_named_and_the_file_is_kept(string options, string message, string hint)
    {
        using var scratch = new ScratchFolder();
        string picture = scratch.Write("picture.png", "mine");

        Plot(options, picture).Expect(2, message, hint);

        Assert.Equal("mine", File.ReadAllText(picture));
    }

    [Fact]
    public void It_needs_a_file_of_a_known_kind()
    {
        Plot("--x left", "picture.jpg").Expect(2, "ends in .png, .svg or .pdf");
        CommandRun.Of("plot", results.Folder, "--x", "left").Expect(2, "--to: one picture needs this option");
    }

    [Fact]
    public void A_character_that_no_font_has_gets_a_warning()
    {
        using var scratch = new ScratchFolder();

        Plot("--x left --title \U0010FFFD", scratch.PathOf("picture.pdf")).Expect(0, "no font here has '\U0010FFFD'");
    }

    [Fact]
    public void The_points_of_a_series_get_the_outputs_of_their_own_rows()
    {
        StoredResults stored = StoredResults.Open(results.Folder, TestContext.Current.CancellationToken);

        double[] errors =
        [
            .. from batch in new StoredSource(stored).Describe().Read(isSeries: true, ["rate", "half_life"])
               from point in Enumerable.Range(0, batch.Count)
               select batch["half_life"][point] - (Math.Log(2) / batch["rate"][point]),
        ];

        Assert.Equal(2 * 3 * 5, errors.Length);
        Assert.All(errors, error => Assert.Equal(0, error, tolerance: 1e-6));
    }

    private CommandRun Plot(string options, string picture) =>
        CommandRun.Of(["plot", results.Folder, .. options.Split(' '), "--to", picture]);

    public sealed class Results : IDisposable
    {
        private const string Sweep = """
            parameters = { rate = 1, start = 1 }
            initial.level = "start"
            derivatives.level = "-rate * level"
            events.half.when = "level <= start / 2"
            events.low.when = "level <= start / 3"
            time = { end = 2, step = 0.01 }
            scenarios = { low = { start = 1 }, high = { start = 2 } }
            grid.rate = [0.5, 1, 2]
            outputs = { left = "final(level)", half_life = "half" }
            series = { every = 0.5, columns = ["level"] }
            """;

        private readonly ScratchFolder scratch = new();

        public Results() => CommandRun.Succeeding(
            "run", scratch.Write("decay.toml", Sweep), "--out", Folder, "--no-plots", "--part-rows", "4");

        public string Folder => scratch.PathOf("out");

        public void Dispose() => scratch.Dispose();
    }
}
