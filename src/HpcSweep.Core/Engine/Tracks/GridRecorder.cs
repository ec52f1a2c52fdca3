using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Records one grid for the lanes of one vector. A sample takes from a tally all of the state's change up to its own
/// time, and so leaves in it the opposite of what the step in hand has added by then.
/// </summary>
internal sealed unsafe class GridRecorder
{
    private readonly GridEvaluator grid;
    private readonly Frame frame;
    private readonly double* stepStarts;
    private readonly double* perStepLengths;
    private readonly Source[] sources;
    private readonly AlignedBuffer scratch = new(NextSamples.Most);
    private readonly Recording[] recordings;
    private readonly PointReducer[][] reducers;

    public GridRecorder(GridEvaluator grid, SamplingRoutines sampling, Frame frame, int lanes)
    {
        (this.grid, this.frame) = (grid, frame);
        if (sampling.Dense is { } dense)
        {
            stepStarts = frame.AddressOf(dense.StartTime);
            perStepLengths = frame.AddressOf(dense.PerLength);
        }

        sources = new Source[grid.Grid.Recorded.Count];
        for (int column = 0; column < sources.Length; column++)
        {
            sources[column] = new Source(grid.Grid.Recorded[column], grid.Grid, sampling, frame);
        }

        recordings = new Recording[lanes];
        reducers = new PointReducer[lanes][];
        for (int lane = 0; lane < lanes; lane++)
        {
            (recordings[lane], reducers[lane]) = (new Recording(grid.Grid), grid.NewReducers());
        }
    }

    public double NextTime(int lane) => recordings[lane].NextTime;

    public void Begin(int lane, SetBatch batch, int set, Trajectory trajectory, Queue<double>? paused)
    {
        SampleSchedule schedule = grid.ScheduleOf(batch, set);
        if (paused is null)
        {
            recordings[lane].Begin(schedule);
        }
        else
        {
            recordings[lane].Resume(schedule, paused);
        }

        foreach (PointReducer reducer in reducers[lane])
        {
            reducer.Begin(schedule, batch, trajectory, paused);
        }
    }

    public void Pause(int lane, Queue<double> paused)
    {
        Evaluate(lane);
        recordings[lane].Pause(paused);
        foreach (PointReducer reducer in reducers[lane])
        {
            reducer.Pause(paused);
        }
    }

    public void End(int lane)
    {
        grid.Evaluate(recordings[lane], reducers[lane], frame, lane);
        foreach (PointReducer reducer in reducers[lane])
        {
            reducer.End(frame, lane);
        }
    }

    /// <summary>Takes a lane's next sample from what <see cref="SamplingRoutines.Peek"/> has found.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RecordPeeked(int lane)
    {
        Recording recording = recordings[lane];
        int sample = recording.Next++;
        for (int column = 0; column < sources.Length; column++)
        {
            ref readonly Source source = ref sources[column];
            recording.Values(column)[sample] = source.Peeked[lane];
            if (source.Sum is not null)
            {
                recording.Changes(source.Tallied)[sample] = source.Sum[lane] + source.PeekedChange[lane];
                source.Sum[lane] = -source.PeekedChange[lane];
            }
        }

        EvaluateIfFull(recording, lane);
    }

    /// <summary>Takes the samples of some lanes from the dense output.</summary>
    /// <param name="lanes">The lanes.</param>
    /// <param name="reached">Each takes those before its time here.</param>
    /// <param name="nextTimes">Each lowers its time here to that of its next sample.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RecordBefore(int lanes, ReadOnlySpan<double> reached, Span<double> nextTimes)
    {
        foreach (int lane in new LaneSet(lanes))
        {
            Recording recording = recordings[lane];
            while (RecordSome(recording, lane, reached[lane]) == NextSamples.Most)
            {
                EvaluateIfFull(recording, lane);
            }

            EvaluateIfFull(recording, lane);
            nextTimes[lane] = double.MinNative(nextTimes[lane], recording.NextTime);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RecordSome(Recording recording, int lane, double reached)
    {
        var times = new NextSamples(ref recording.Times[recording.Next], reached);
        double* values = recording.Values(0) + recording.Next;
        foreach (ref readonly Source source in sources.AsSpan())
        {
            RecordColumn(source, values, recording, lane, times);
            values += recording.ColumnLength;
        }

        recording.Next += times.Count;
        return times.Count;
    }

    // It also writes samples that are not due, which costs less than a branch. They are written again in their turn.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RecordColumn(in Source source, double* values, Recording recording, int lane, NextSamples times)
    {
        const int Half = NextSamples.Most / 2;
        if (source.Coefficients is null)
        {
            Vector512.Create(source.Peeked[lane]).Store(values);
            Vector512.Create(source.Peeked[lane]).Store(values + Half);
            return;
        }

        var polynomial = new LanePolynomial(source.Coefficients + lane, source.Stride, source.CoefficientCount);
        var start = Vector512.Create(stepStarts[lane]);
        var perLength = Vector512.Create(perStepLengths[lane]);
        Vector512<double> early = polynomial.Change((times.From(0) - start) * perLength);
        Vector512<double> late = polynomial.Change((times.From(Half) - start) * perLength);
        (Vector512.Create(source.Origin[lane]) + early).Store(values);
        (Vector512.Create(source.Origin[lane]) + late).Store(values + Half);
        if (source.Sum is not null && times.Count > 0)
        {
            double* changes = recording.Changes(source.Tallied) + recording.Next;
            (early - ShiftIn(Vector512.Create(-source.Sum[lane]), early)).Store(changes);
            (late - ShiftIn(early, late)).Store(changes + Half);

            double* moved = (double*)scratch.Address;
            early.Store(moved);
            late.Store(moved + Half);
            source.Sum[lane] = -moved[times.Count - 1];
        }
    }

    // The last of some values, and then all but the last of the next.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> ShiftIn(Vector512<double> values, Vector512<double> next) => Avx512F.IsSupported
        ? Avx512F.AlignRight64(next.AsInt64(), values.AsInt64(), 7).AsDouble()
        : Vector512.Create(ShiftIn(values.GetUpper(), next.GetLower()), ShiftIn(next.GetLower(), next.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> ShiftIn(Vector256<double> values, Vector256<double> next) =>
        Vector256.Shuffle(next.WithElement(3, values[3]), Vector256.Create(3, 0, 1, 2L));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EvaluateIfFull(Recording recording, int lane)
    {
        if (recording.IsFull)
        {
            Evaluate(lane);
        }
    }

    private void Evaluate(int lane) =>
        recordings[lane].Release(grid.Evaluate(recordings[lane], reducers[lane], frame, lane));

    /// <summary>Where in the frame a recorded slot's samples come from. What it does not have is null.</summary>
    private readonly struct Source
    {
        public readonly double* Peeked;

        public readonly double* Origin;
        public readonly double* Coefficients;
        public readonly int CoefficientCount;
        public readonly int Stride;

        public readonly int Tallied;
        public readonly double* Sum;
        public readonly double* PeekedChange;

        public Source(Slot slot, SampleGrid grid, SamplingRoutines sampling, Frame frame)
        {
            Peeked = frame.AddressOf(sampling.Peeked[slot]);
            if (sampling.Dense?.PolynomialOf(slot) is var (origin, coefficients))
            {
                Origin = frame.AddressOf(origin);
                Coefficients = frame.AddressOf(coefficients[0]);
                CoefficientCount = coefficients.Length;
                Stride = (int)(frame.AddressOf(coefficients[1]) - Coefficients);
            }

            Tallied = grid.Tallied.ToList().FindIndex(tally => tally.State == slot);
            if (Tallied >= 0)
            {
                Sum = frame.AddressOf(grid.Tallied[Tallied].Sum);
                PeekedChange = frame.AddressOf(sampling.Peeked[grid.Tallied[Tallied].InStep]);
            }
        }
    }
}
