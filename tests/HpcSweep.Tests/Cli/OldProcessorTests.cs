using System.Diagnostics;
using HpcSweep.Tests.Storage;

namespace HpcSweep.Tests.Cli;

/// <summary>The shards of one sweep may run on a cluster's newest and oldest nodes.</summary>
public sealed class OldProcessorTests
{
    private const string Sampled = """
        parameters = { a = 1, b = 1, c = 1, d = 1, e = 1, f = 1, g = 1 }
        initial.x = "a + b + c + d"
        derivatives.x = "-e * f * x + g * exp(-x) * sin(t)"
        time.end = 1
        outputs.highest = "max(x)"

        [sample]
        count = 64

        [sample.parameters]
        a = { distribution = "uniform", min = 0.3, max = 1.7 }
        b = { distribution = "loguniform", min = 0.3, max = 1.7 }
        c = { distribution = "normal", mean = 1, sd = 0.1 }
        d = { distribution = "lognormal", meanlog = 0, sdlog = 0.1 }
        e = { distribution = "triangular", min = 0.1, mode = 0.3, max = 1 }
        f = { distribution = "beta", a = 2, b = 3 }
        g = { distribution = "gamma", shape = 2, scale = 0.7 }
        """;

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_EnableAVX512", "0")]
    [InlineData("HPCSWEEP_USE_JIT", "1")]
    public async Task Older_processors_and_the_JIT_write_the_same_bytes(string variable, string value)
    {
        using var sweep = new SweepFolder(Sampled);
        sweep.Run().Expect(0);
        string[] expected = sweep.Contents();
        Directory.Delete(sweep.Out, recursive: true);

        var start = new ProcessStartInfo(sweep.CommandLine[0], sweep.CommandLine[1..]);
        start.Environment[variable] = value;
        using Process process = Process.Start(start)!;
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Equal(0, process.ExitCode);
        Assert.Equal(expected, sweep.Contents());
    }
}
