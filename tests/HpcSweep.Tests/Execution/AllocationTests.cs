using HpcSweep.Engine;
using HpcSweep.Execution;
using HpcSweep.Storage;
using HpcSweep.Tests.Storage;

namespace HpcSweep.Tests.Execution;

public sealed class AllocationTests
{
    [Fact]
    public void Rows_reach_the_writer_with_no_allocation_for_each()
    {
        const int Rows = 100_000;
        using Sweep sweep = Sweep.Parse(SweepFolder.Decay, $"grid.k={{ from = 0, to = 1, count = {Rows} }}");
        SweepJob job = sweep.Compile(new RunOptions(), TestContext.Current.CancellationToken);
        BytesToCompute(job, Rows);

        long extra = BytesToCompute(job, 2 * Rows) - BytesToCompute(job, Rows);

        Assert.True(extra < Rows, $"{Rows} more rows took {extra} more bytes.");
    }

    private static long BytesToCompute(SweepJob job, long rows)
    {
        using var sink = new MeasuringSink(job);
        var progress = new ProgressMeter(null, 0, rows);
        new PartScheduler(job, [new Part(0, 0, rows)], _ => sink, threads: 1, progress)
            .Run(TestContext.Current.CancellationToken);
        return sink.Bytes;
    }

    /// <summary>Lays out the blocks as for a file, and counts what its thread allocates from the first on.</summary>
    private sealed class MeasuringSink(SweepJob job) : IPartSink
    {
        private readonly MemorySink memory = new(job);
        private long? start;

        public long Bytes { get; private set; }

        public void Append(RowBlock block, long firstRow, CancellationToken cancellation)
        {
            start ??= GC.GetAllocatedBytesForCurrentThread();
            memory.Append(block, firstRow, cancellation);
            foreach (ColumnBatch batch in memory.Tables.Values)
            {
                batch.Clear();
            }
        }

        public void Finish(Tally tally) => Bytes = GC.GetAllocatedBytesForCurrentThread() - start!.Value;

        public void Commit() => memory.Commit();

        public void Dispose() => memory.Dispose();
    }
}
