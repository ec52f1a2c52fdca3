using HpcSweep.Definition;
using HpcSweep.Designs;
using HpcSweep.Engine;
using HpcSweep.Execution;
using HpcSweep.Storage;

namespace HpcSweep.Tests.Execution;

/// <summary>The runner's threads, with an engine whose blocks wait or fail on cue.</summary>
public sealed class SchedulerTests
{
    private const int Rows = 1000;

    [Fact]
    public void Threads_share_one_part_and_a_late_block_keeps_its_place()
    {
        using var lastBlockSolved = new ManualResetEventSlim();
        double[] doubled = Run((first, last, cancellation) =>
        {
            if (first == 0)
            {
                Assert.True(lastBlockSolved.Wait(TimeSpan.FromMinutes(1), cancellation), "No other thread helped.");
            }

            if (last == Rows - 1)
            {
                lastBlockSolved.Set();
            }
        });

        Assert.Equal(Enumerable.Range(0, Rows).Select(n => 2.0 * n), doubled);
    }

    [Fact]
    public void A_failure_on_one_thread_stops_the_others_and_reaches_the_caller_as_it_is()
    {
        var failure = new SweepException(Diagnostic.Error("a bad row"));

        Assert.Same(failure, Assert.Throws<SweepException>(() => Run((first, _, cancellation) =>
        {
            if (first > 0)
            {
                throw failure;
            }

            Task.Delay(TimeSpan.FromMinutes(1), cancellation).Wait(cancellation);
            Assert.Fail("This block was not stopped.");
        })));
    }

    private static double[] Run(Action<double, double, CancellationToken> onBlock)
    {
        var definition = SweepLoader.Parse(
            $"[parameters]\nn = 0\n[grid]\nn = {{ from = 0, to = {Rows - 1}, step = 1 }}\n[outputs]\ndoubled = '2 * n'",
            "sweep",
            ".");
        using Design design = Design.Create(definition);
        var job = new SweepJob(definition, design, new DoublingEngine(onBlock), "test", CancellationToken.None);
        using var memory = new MemorySink(job);
        new SweepRunner(job, new RunOptions { Threads = 3 }, CancellationToken.None).RunInto(memory);
        return memory.Tables[TableKind.Results].Numbers(2).ToArray();
    }

    private sealed class DoublingEngine(Action<double, double, CancellationToken> onBlock) : ISweepEngine, IRowSolver
    {
        public IReadOnlyList<ValueColumn> Columns { get; } =
        [
            new("doubled", ValueRole.Output, ValueKind.Number, []),
            new("status", ValueRole.Status, ValueKind.Label, Enum.GetNames<RowStatus>()),
        ];

        public int Lanes => 4;

        public int BundleRows => 8;

        public RowBlock CreateBlock(int capacity) => new(capacity, 1, Columns.Count, 0, 0);

        public IRowSolver CreateSolver() => this;

        public void Validate(DesignRows rows) => Assert.InRange(rows.Count, 2, 32);

        public WorkEstimate EstimateWork(DesignRows probes, long rowCount, CancellationToken cancellation) =>
            new(1e-6, 1e-6, 0);

        public StepReport CheckStep(DesignRows probes, bool isThorough, CancellationToken cancellation) =>
            new("exact", []);

        public FailureCause? Explain(DesignRows row, RowStatus status, CancellationToken cancellation) => null;

        public void Solve(RowBlock block, CancellationToken cancellation)
        {
            double[] numbers = block.Rows.Swept[0][..block.Rows.Count];
            onBlock(numbers[0], numbers[^1], cancellation);
            Array.ConvertAll(numbers, n => 2 * n).CopyTo(block.Values[0], 0);
        }
    }
}
