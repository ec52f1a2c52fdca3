using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>Takes a part's blocks in row order, one at a time. Disposing it drops what is not committed.</summary>
internal interface IPartSink : IDisposable
{
    void Append(RowBlock block, long firstRow, CancellationToken cancellation);

    /// <summary>Does the computing that remains after the last block.</summary>
    void Finish(Tally tally);

    /// <summary>Makes the part last. It only waits for the disk, so it can run beside the next part.</summary>
    void Commit();
}
