using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Engine;

public sealed class CheckVerbTests : IDisposable
{
    private const string Large = """
        [parameters]
        k = 1
        [initial]
        x = 1
        [derivatives]
        x = "-k * x"
        [grid]
        k = { from = 0, to = 3, count = 1000000 }
        [outputs]
        left = "final(x)"
        [time]
        end = 2

        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // One step multiplies x by 1 - z + z^2/2 - z^3/6 + z^4/24 with z = 3/8, and 16 of them miss exp(-6) by 1.35e-3.
    [Fact]
    public void A_given_step_is_judged_on_a_few_sets_however_large_the_sweep()
    {
        CommandRun run = CommandRun.Of("check", folder.Write("large.toml", Large + "step = 0.125"));

        run.Expect(0, "misses the tolerance");
        Assert.Contains("Rows: 1,000,000", run.Out);
        Assert.Matches(@"largest relative error on 1\d probe sets: 1\.4e-3", run.Out);
    }

    [Fact]
    public void With_no_step_the_steps_found_are_shown()
    {
        CommandRun run = CommandRun.Succeeding("check", folder.Write("large.toml", Large), "--set", "time.method=rk4");

        Assert.Matches(@"each set finds its own; 1\d probe sets took 0\.00\d+ to 0\.0156", run.Out);
        Assert.Empty(run.Error);
    }
}
