using HpcSweep.Cli.Output;
using HpcSweep.Designs;
using HpcSweep.Engine;
using HpcSweep.Execution;
using HpcSweep.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Execution;

/// <summary>What an engine counts and finds in its rows reaches the user, however the rows were divided.</summary>
public sealed class FindingTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Counts_and_findings_are_summed_over_shards_and_kept_in_the_folder()
    {
        const string Warning = "12 of 400 rows: n ends in 7; the first is row 7 (n = 7)";
        static string[] Find(int n) => n % 10 == 7 && n < 120 ? ["n ends in 7", "n ends in 7"] : [];

        Run("out", 400, Find, new RunOptions { PartRows = 50, ShardIndex = 1, ShardCount = 2 });
        RunSummary summary = Run("out", 400, Find, new RunOptions { Threads = 3 });

        Assert.Equal((Warning, "look"), summary.Warnings.Select(warning => (warning.Message, warning.Hint)).Single());
        Assert.Contains("Methods: explicit 300, stiff 100", RunReport.Counts(summary.Manifest, summary.Tally));
        CommandRun status = CommandRun.Of("status", scratch.PathOf("out")).Expect(0, Warning);
        Assert.Contains("Methods: explicit 300, stiff 100", status.Out);
        Assert.Equal(Warning, SweepResults.Read(scratch.PathOf("out")).Warnings.Single().Message);
    }

    [Theory]
    [InlineData(400, 1)]
    [InlineData(7, 3)]
    public void Of_many_messages_the_same_few_are_kept_with_whole_counts(long partRows, int threads)
    {
        var options = new RunOptions { PartRows = partRows, Threads = threads };

        RunSummary summary = Run("out", 400, n => [$"kind {99 - (n % 100):D2}"], options);

        Assert.Equal(
            from n in Enumerable.Range(100 - Tally.MaxFindings, Tally.MaxFindings)
            select $"4 of 400 rows: kind {99 - n:D2}; the first is row {n} (n = {n})",
            summary.Warnings.SkipLast(1).Select(warning => warning.Message));
        Assert.Contains("more kinds", summary.Warnings[^1].Message);
    }

    [Fact]
    public void Reused_rows_keep_their_own_warnings_without_being_computed()
    {
        Run("earlier", 400, n => n % 10 == 7 ? ["n ends in 7"] : [], new RunOptions { PartRows = 33 });

        RunSummary summary =
            Run("out", 50, _ => ["computed again"], new RunOptions { Reuse = scratch.PathOf("earlier") });

        Assert.Equal(
            ("5 of 50 rows: n ends in 7; the first is row 7 (n = 7)", "look"),
            summary.Warnings.Select(warning => (warning.Message, warning.Hint)).Single());
        Assert.Contains("Methods: not recorded 50", RunReport.Counts(summary.Manifest, summary.Tally));
    }

    [Fact]
    public void Reuse_is_refused_if_a_changed_compilation_gives_other_digits()
    {
        Run("earlier", 40, _ => [], new RunOptions());
        var options = new RunOptions { Reuse = scratch.PathOf("earlier") };
        using Sweep pinned = Sweep.Parse("parameters.n = 0\ngrid.n = [1]\noutputs.twice = '2 * n'", "n=3");
        using Sweep drifting = Sweep.Parse("parameters.n = 0\ngrid.n = [1]\noutputs.twice = '2 * n + 1e-14'");
        using Design design = Design.Create(pinned.Definition);
        ISweepEngine engine = SweepEngine.Compile(drifting.Definition, design.SweptNames);
        var job = new SweepJob(pinned.Definition, design, engine, "test", CancellationToken.None);
        using var memory = new MemorySink(job);

        Assert.Contains("last digits", Assert.Throws<SweepException>(
            () => new SweepRunner(job, options, CancellationToken.None).RunInto(memory)).Message);
    }

    private RunSummary Run(string folder, int rows, Func<int, string[]> find, RunOptions options)
    {
        using Sweep sweep = Sweep.Parse(
            $"parameters.n = 0\ngrid.n = {{ from = 0, to = {rows - 1}, step = 1 }}\noutputs.twice = '2 * n'");
        using Design design = Design.Create(sweep.Definition);
        var engine = new FindingEngine(SweepEngine.Compile(sweep.Definition, design.SweptNames), find);
        var job = new SweepJob(sweep.Definition, design, engine, "test", CancellationToken.None);
        return new SweepRunner(job, options, CancellationToken.None).RunInto(new ResultFolder(scratch.PathOf(folder)));
    }

    private sealed class FindingEngine(ISweepEngine inner, Func<int, string[]> find) : ISweepEngine, IRowSolver
    {
        public IReadOnlyList<ValueColumn> Columns => inner.Columns;

        public int Lanes => inner.Lanes;

        public int BundleRows => inner.BundleRows;

        public RowBlock CreateBlock(int capacity) => inner.CreateBlock(capacity);

        public IRowSolver CreateSolver() => this;

        public void Validate(DesignRows rows) => inner.Validate(rows);

        public WorkEstimate EstimateWork(DesignRows probes, long rowCount, CancellationToken cancellation) =>
            inner.EstimateWork(probes, rowCount, cancellation);

        public StepReport CheckStep(DesignRows probes, bool isThorough, CancellationToken cancellation) =>
            inner.CheckStep(probes, isThorough, cancellation);

        public FailureCause? Explain(DesignRows row, RowStatus status, CancellationToken cancellation) => null;

        public void Solve(RowBlock block, CancellationToken cancellation)
        {
            inner.CreateSolver().Solve(block, cancellation);
            for (int row = block.Rows.Count - 1; row >= 0; row--)
            {
                int n = (int)block.Rows.Swept[0][row];
                string method = n % 4 == 0 ? "method:stiff" : "method:explicit";
                block.Counts[method] = block.Counts.GetValueOrDefault(method) + 1;
                block.Findings.AddRange(find(n).Select(message => new Finding(row, message, "look")));
            }
        }
    }
}
