using System.Diagnostics;
using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Cli;

/// <summary>Real processes, stopped from outside.</summary>
public sealed class KillTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Kills_at_random_moments_never_show_half_a_part_and_change_no_byte()
    {
        using var sweep = new SweepFolder(SweepFolder.Decay.Replace("count = 50", "count = 1600"));
        string[] options = ["--part-rows", "32", "--set", "time.step=1e-4"];
        sweep.Run(options).Expect(0);
        string[] expected = sweep.Contents();
        Directory.Delete(sweep.Out, recursive: true);

        var random = new Random(6);
        int parts = 0;
        for (int kill = 0; kill < 3; kill++)
        {
            int awaited = parts + random.Next(1, 15);
            using Process process = Start(sweep, options);
            await WaitUntil(() => CountParts(sweep) >= awaited, process);
            await Task.Delay(random.Next(10), Cancellation);
            process.Kill();
            await process.WaitForExitAsync(Cancellation);

            parts = CountParts(sweep);
            Assert.Equal(
                [32L * parts, 32L * parts],
                SweepFolder.Query($"""
                    SELECT count(*), count(DISTINCT row) FROM {sweep.Results}
                    WHERE row IN (SELECT row FROM {sweep.Series})
                    """));
        }

        sweep.Run(options).Expect(0);
        Assert.Equal(expected, sweep.Contents());
    }

    [Theory]
    [InlineData("TERM", 143)]
    [InlineData("USR1", 138)]
    public async Task A_signal_stops_the_run_with_a_line_on_how_to_go_on(string signal, int status)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The signals' numbers are those of Linux.");
        using var sweep = new SweepFolder(SweepFolder.Decay.Replace("count = 50", "count = 100000"));
        using Process process = Start(sweep, ["--set", "time.step=1e-6", "--overwrite"]);
        try
        {
            await WaitUntil(() => Directory.Exists(sweep.PathOf("results")), process);

            using Process kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
            string error = await process.StandardError.ReadToEndAsync(Cancellation);
            await process.WaitForExitAsync(Cancellation);

            Assert.Contains("run the same command again without --overwrite", error);
            Assert.Equal(status, process.ExitCode);
        }
        finally
        {
            process.Kill();
        }
    }

    [Fact]
    public async Task A_disk_that_takes_no_more_fails_the_run_and_loses_nothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "A limit on the size of files stands in for a full disk.");
        using var sweep = new SweepFolder(SweepFolder.Decay.Replace("count = 50", "count = 5000"));
        sweep.Run("--part-rows", "5000", "--shard", "0/2").Expect(0);
        string[] finished = sweep.Contents();

        var limited = new ProcessStartInfo("sh", ["-c", "trap '' XFSZ; ulimit -f 16; exec \"$@\"", "sh"]);
        Array.ForEach(sweep.CommandLine, limited.ArgumentList.Add);
        limited.RedirectStandardError = true;

        // Otherwise the runtime maps its code through a file, which the limit would stop too.
        limited.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        using Process process = Process.Start(limited)!;
        string error = await process.StandardError.ReadToEndAsync(Cancellation);
        await process.WaitForExitAsync(Cancellation);

        new CommandRun(process.ExitCode, "", error).Expect(1, "cannot write", "part-000001.parquet:", "again");
        Assert.Equal(finished, sweep.Contents());
    }

    private static int CountParts(SweepFolder sweep) =>
        Directory.Exists(sweep.PathOf("results")) ? Directory.GetFiles(sweep.PathOf("results"), "*.parquet").Length : 0;

    private static Process Start(SweepFolder sweep, string[] options)
    {
        string[] line = [.. sweep.CommandLine, .. options];
        return Process.Start(new ProcessStartInfo(line[0], line[1..]) { RedirectStandardError = true })!;
    }

    private static async Task WaitUntil(Func<bool> condition, Process process)
    {
        while (!condition() && !process.HasExited)
        {
            await Task.Delay(5, Cancellation);
        }
    }
}
