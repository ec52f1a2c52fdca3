using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// One lane's samples of a grid, in columns: first a value for each recorded slot, then for each tallied state its
/// change since the sample before. It keeps only the samples that some point still needs.
/// </summary>
internal sealed unsafe class Recording(SampleGrid grid)
{
    // So many samples are gathered before their points are computed. They stay in the processor's cache.
    private const int FewestSamplesInRound = 512;

    private readonly int valueColumns = grid.Recorded.Count;
    private readonly int columnCount = grid.Recorded.Count + grid.Tallied.Count;
    private AlignedBuffer buffer = new(0);
    private double* sampleZero;
    private int columnLength;
    private int firstKept;
    private int endOfRound;

    public SampleSchedule Schedule { get; private set; } = null!;

    /// <inheritdoc cref="SampleSchedule.Times"/>
    public double[] Times { get; private set; } = [];

    /// <summary>How far apart the columns lie.</summary>
    public int ColumnLength => columnLength;

    /// <summary>The number of the next sample to take.</summary>
    public int Next { get; set; }

    /// <summary>The points that have been computed.</summary>
    public int PointsDone { get; private set; }

    public double NextTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Times[Next];
    }

    /// <summary>Whether its points must now be computed. Until then, <see cref="NextSamples"/> fit.</summary>
    public bool IsFull => Next >= endOfRound;

    /// <summary>A recorded slot's values, by the numbers of the samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Values(int recorded) => sampleZero + ((long)recorded * columnLength);

    /// <summary>A tallied state's changes, likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Changes(int tallied) => Values(valueColumns + tallied);

    public void Begin(SampleSchedule schedule)
    {
        (Schedule, Next, PointsDone, firstKept) = (schedule, schedule.FirstInRun, 0, 0);
        BeginRound(keptFrom: 0, kept: 0);
    }

    /// <summary>Forgets the samples that only these first points needed.</summary>
    public void Release(int points)
    {
        PointsDone = points;
        int needed = Math.Min(Schedule.EarliestFrom(points), Next);
        int dropped = needed - firstKept;
        firstKept = needed;
        BeginRound(keptFrom: dropped, kept: Next - needed);
    }

    /// <summary>Puts all that it knows in a queue. It must have been released.</summary>
    public void Pause(Queue<double> paused)
    {
        paused.Enqueue(Next);
        paused.Enqueue(PointsDone);
        paused.Enqueue(firstKept);
        for (int column = 0; column < columnCount; column++)
        {
            for (int sample = firstKept; sample < Next; sample++)
            {
                paused.Enqueue(Values(column)[sample]);
            }
        }
    }

    public void Resume(SampleSchedule schedule, Queue<double> paused)
    {
        (Schedule, Next, PointsDone) = (schedule, (int)paused.Dequeue(), (int)paused.Dequeue());
        firstKept = (int)paused.Dequeue();
        BeginRound(keptFrom: 0, kept: 0);
        for (int column = 0; column < columnCount; column++)
        {
            for (int sample = firstKept; sample < Next; sample++)
            {
                Values(column)[sample] = paused.Dequeue();
            }
        }
    }

    // Where a round ends decides the order of some sums, so it depends on nothing but the set.
    private void BeginRound(int keptFrom, int kept)
    {
        Times = Schedule.Times;
        endOfRound = Next + Math.Max(FewestSamplesInRound, Next - firstKept);
        int length = Math.Min(endOfRound + NextSamples.Most, Schedule.Times.Length) - firstKept;
        (AlignedBuffer old, int oldLength) = (buffer, columnLength);
        if (length > columnLength)
        {
            columnLength = Math.Max(length, columnLength + (columnLength / 2));
            buffer = new AlignedBuffer(columnCount * columnLength);
        }

        sampleZero = (double*)buffer.Address - firstKept;
        for (int column = 0; column < columnCount && kept > 0; column++)
        {
            old.Values.Slice((column * oldLength) + keptFrom, kept).CopyTo(buffer.Values[(column * columnLength)..]);
        }
    }
}
