using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>Gathers a whole sweep in memory.</summary>
internal sealed class MemorySink(SweepJob job) : IPartSink
{
    public IReadOnlyDictionary<TableKind, ColumnBatch> Tables { get; } =
        job.Manifest.Tables().ToDictionary(table => table, table => new ColumnBatch(job.Manifest.ColumnsOf(table)));

    public void Append(RowBlock block, long firstRow, CancellationToken cancellation)
    {
        foreach ((TableKind table, ColumnBatch batch) in Tables)
        {
            var copier = new BlockCopier(job.Design, table);
            copier.Append(block, firstRow, 0, copier.CountIn(block), batch);
        }
    }

    public void Finish(Tally tally)
    {
        // The batches are whole as they are.
    }

    public void Commit()
    {
        // Memory needs no flush.
    }

    public void Dispose()
    {
        // The caller keeps the batches.
    }
}
