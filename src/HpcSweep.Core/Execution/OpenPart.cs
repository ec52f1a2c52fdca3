using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>
/// A part that is being computed. Any thread may claim its next block. The blocks reach the sink in row order: one that
/// is solved early waits here, and is written by the thread that fills the gap.
/// </summary>
internal sealed class OpenPart(Part part, IPartSink sink, BlockCounter counter, int blockRows, long blocksAhead)
{
    private readonly object gate = new();
    private readonly Dictionary<long, RowBlock> solved = [];
    private readonly long end = part.FirstRow + part.RowCount;
    private long nextToClaim = part.FirstRow;
    private long nextToWrite = part.FirstRow;

    public IPartSink Sink => sink;

    public Tally Tally => counter.Tally;

    public long UnclaimedRows => end - Volatile.Read(ref nextToClaim);

    /// <summary>Takes the next block, or gives null if all are taken. It waits if too many are unwritten.</summary>
    public (long FirstRow, int Count)? Claim(CancellationToken cancellation)
    {
        lock (gate)
        {
            while (nextToClaim < end && nextToClaim - nextToWrite >= blocksAhead * blockRows)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TimeSpan.FromMilliseconds(100));
            }

            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(blockRows, end - nextToClaim);
            nextToClaim += count;
            return count > 0 ? (nextToClaim - count, count) : null;
        }
    }

    /// <summary>Hands in a solved block. It returns true to the one caller who writes the part's last block.</summary>
    public bool Deliver(long firstRow, RowBlock block, Action<RowBlock> recycle, CancellationToken cancellation)
    {
        lock (gate)
        {
            if (firstRow != nextToWrite)
            {
                solved.Add(firstRow, block);
                return false;
            }
        }

        for (RowBlock? next = block; next is not null;)
        {
            counter.Add(next, firstRow);
            sink.Append(next, firstRow, cancellation);
            firstRow += next.Rows.Count;
            recycle(next);
            lock (gate)
            {
                nextToWrite = firstRow;
                solved.Remove(firstRow, out next);
                Monitor.PulseAll(gate);
            }
        }

        return firstRow == end;
    }
}
