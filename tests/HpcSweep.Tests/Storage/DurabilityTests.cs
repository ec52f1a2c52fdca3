using System.Diagnostics;
using System.Security.Cryptography;
using HpcSweep.Cli;
using HpcSweep.Cli.Output;
using HpcSweep.Platform;
using HpcSweep.Plots;
using HpcSweep.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Storage;

/// <summary>What a cluster's nodes and file systems ask of the program.</summary>
public sealed class DurabilityTests : IDisposable
{
    private readonly SweepFolder sweep = new();

    public void Dispose() => sweep.Dispose();

    [Theory]
    [InlineData(1, "earlier")]
    [InlineData(2, "row,scenario")]
    public void A_failed_flush_of_a_file_or_of_its_folder_is_an_error(int failingFlush, string content)
    {
        Assert.SkipUnless(File.Exists("/usr/bin/strace"), "strace makes the flush fail.");
        sweep.RunInParts();
        string target = sweep.Scratch.Write("all.csv", "earlier");

        CommandRun merge = Start([
            "/usr/bin/strace", "-f", "--seccomp-bpf", "-o", "/dev/null", "-e", "trace=fsync",
            "-e", $"inject=fsync:error=EDQUOT:when={failingFlush}",
            .. sweep.CommandLine[..2], "merge", sweep.Out, "--to", target]);

        Assert.SkipWhen(merge.Error.Contains("strace:"), "strace may not trace here.");
        merge.Expect(1, $"cannot write {target}: ", "uota");
        Assert.StartsWith(content, File.ReadAllText(target));
    }

    [Fact]
    public void In_two_gigabytes_of_address_space_a_run_takes_fewer_threads_and_says_what_to_set()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux enforces the limit.");
        string[] line = [.. sweep.CommandLine.Except(["--no-plots"]), "--threads", "64", "--part-rows", "2"];

        Start(["sh", "-c", "ulimit -v 2000000; exec \"$@\"", "sh", .. line]).Expect(0, "MALLOC_ARENA_MAX=1");

        Assert.NotEmpty(Directory.GetFiles(sweep.PathOf("plots"), "*.png"));
    }

    [Fact]
    public void A_part_that_is_being_written_is_not_among_the_finished_and_is_swept_up_after_a_kill()
    {
        sweep.RunInParts();
        string[] finished = sweep.Contents();

        using PendingFile open = new ResultFolder(sweep.Out).Begin(TableKind.Results, 3);

        Assert.Equal(10, Directory.GetFileSystemEntries(sweep.PathOf("results")).Length);
        Assert.Single(Directory.GetFiles(sweep.Out, "*.tmp"));
        sweep.RunInParts();
        Assert.Equal(finished, sweep.Contents());
    }

    [Fact]
    public void Our_sha256_equals_the_systems()
    {
        var random = new Random(1);
        foreach (int length in Enumerable.Range(0, 130).Concat([65_527, 65_528, 65_535, 65_536, 65_537, 200_000]))
        {
            var bytes = new byte[length];
            random.NextBytes(bytes);
            Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(bytes)), Sha256.Of(bytes));
        }
    }

    [Theory]
    [InlineData(typeof(Sweep))]
    [InlineData(typeof(PlotDrawer))]
    [InlineData(typeof(Commands))]
    public void Nothing_uses_the_cryptography_that_needs_OpenSSL(Type member) =>
        Assert.DoesNotContain(member.Assembly.GetReferencedAssemblies(), used => used.Name!.Contains("Cryptography"));

    [Fact]
    public void A_command_with_no_threads_does_not_advise_fewer()
    {
        using var error = new StringWriter();

        new Terminal(TextWriter.Null, error).ReportFailure(new InsufficientMemoryException());

        Assert.Equal("there is not enough memory", error.ToString().Trim());
    }

    private static CommandRun Start(string[] line)
    {
        var start = new ProcessStartInfo(line[0], line[1..]) { RedirectStandardError = true };
        using Process process = Process.Start(start)!;
        string error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return new CommandRun(process.ExitCode, "", error);
    }
}
