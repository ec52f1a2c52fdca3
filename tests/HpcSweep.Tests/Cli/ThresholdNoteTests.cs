using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Cli;

public sealed class ThresholdNoteTests
{
    private const string Search = """
        [parameters]
        a = 1
        w = "a / 2"
        [thresholds.w_needed]
        vary = "w"
        from = 1
        to = 0
        goal = "w * a <= 0.2"

        """;

    private const string Output = "[outputs]\npeak = 'w * a'\n";
    private const string Applied = "[thresholds.other]\nvary = 'w'\nfrom = 0\nto = 1\ngoal = 'w > 0.7'\napply = true\n";

    [Theory]
    [InlineData(Output, "The outputs were computed at w = 0.5, not at w_needed.")]
    [InlineData(Output, "add apply = true to [thresholds.w_needed]")]
    [InlineData(Output + "[grid]\na = [1, 2]", "at the w that the file gives each row, not at w_needed")]
    [InlineData(Output + "[scenarios]\nx.a = 1\ny.a = 2", "at the w that the file gives each row")]
    [InlineData(Output + Applied, "at w = other, not at w_needed")]
    public void The_summary_says_where_the_outputs_were_computed(string more, string expected) =>
        Assert.Contains(expected, Summary(more));

    [Theory]
    [InlineData("")]
    [InlineData("apply = true\n" + Output)]
    public void It_is_silent_with_no_outputs_or_with_an_applied_threshold(string more) =>
        Assert.DoesNotContain("computed at", Summary(more));

    private static string Summary(string more)
    {
        using var scratch = new ScratchFolder();
        string file = scratch.Write("sweep.toml", Search + more);
        return CommandRun.Succeeding("run", file, "--out", scratch.PathOf("out"), "--no-plots").Out;
    }
}
