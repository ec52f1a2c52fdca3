using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Samples the series and the other tracks for one vector of sets, as their runs pass them.</summary>
internal sealed class SeriesSampler
{
    private readonly SamplingRoutines sampling;
    private readonly Frame frame;
    private readonly Slot now;
    private readonly GridRecorder[] grids;
    private readonly double[] nextTimes;

    private SeriesSampler(SweepProgram sweep, Frame frame, GridEvaluator[] evaluators)
    {
        this.frame = frame;
        sampling = sweep.Run!.Sampling;
        now = sampling.Reached;
        nextTimes = new double[sweep.Layout.Vector.Lanes];
        grids = Array.ConvertAll(evaluators, grid => new GridRecorder(grid, sampling, frame, nextTimes.Length));
    }

    /// <summary>For each frame of a bundle, its samplers. One with nothing to do is null.</summary>
    public static Samplers[] For(SweepProgram sweep, Frame[] frames)
    {
        (GridEvaluator[] without, GridEvaluator[] with) = GridEvaluator.For(sweep);
        return Array.ConvertAll(frames, frame => new Samplers(
            without.Length == 0 ? null : new(sweep, frame, without),
            with.Length == 0 ? null : new(sweep, frame, with)));
    }

    public void Clear() => Array.Fill(nextTimes, double.PositiveInfinity);

    public void Begin(int lane, SetBatch batch, int set, Trajectory trajectory, Queue<double>? paused = null)
    {
        foreach (GridRecorder grid in grids)
        {
            grid.Begin(lane, batch, set, trajectory, paused);
        }

        FindNextTime(lane);
    }

    /// <summary>Frees a lane whose run will go on in another.</summary>
    public void Pause(int lane, Queue<double> paused)
    {
        paused.Clear();
        foreach (GridRecorder grid in grids)
        {
            grid.Pause(lane, paused);
        }

        nextTimes[lane] = double.PositiveInfinity;
    }

    /// <summary>Completes the tracks of lanes whose runs have ended. Only then can their readings be taken.</summary>
    public void End(int lanes)
    {
        Peek(lanes, includingNow: true);
        foreach (int lane in new LaneSet(lanes))
        {
            foreach (GridRecorder grid in grids)
            {
                grid.End(lane);
            }

            nextTimes[lane] = double.PositiveInfinity;
        }
    }

    public double NextTime(int lane) => nextTimes[lane];

    /// <summary>The lanes that have a sample to take before the times in a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int DueBefore(Slot times)
    {
        ReadOnlySpan<double> reached = frame[times];
        if (nextTimes.Length == Vector512<double>.Count)
        {
            Vector512<double> isDue = Vector512.LessThan(Vector512.Create(nextTimes), Vector512.Create(reached));
            return (int)isDue.ExtractMostSignificantBits();
        }

        int due = 0;
        for (int lane = 0; lane < nextTimes.Length; lane++)
        {
            due |= (nextTimes[lane] < reached[lane] ? 1 : 0) << lane;
        }

        return due;
    }

    /// <summary>
    /// Samples every point before each lane's time, and the one at it once its events have fired. With dense output
    /// that one waits for the next step, or for the end.
    /// </summary>
    public void CatchUp(bool includingNow)
    {
        if (sampling.Dense is null)
        {
            Peek(lanes: ~0, includingNow);
            return;
        }

        int due = DueBefore(now);
        foreach (int lane in new LaneSet(due))
        {
            nextTimes[lane] = double.PositiveInfinity;
        }

        foreach (GridRecorder grid in grids)
        {
            grid.RecordBefore(due, frame[now], nextTimes);
        }
    }

    private void Peek(int lanes, bool includingNow)
    {
        for (int due = Request(includingNow) & lanes; due != 0; due = Request(includingNow) & lanes)
        {
            sampling.Peek.Run(frame);
            foreach (int lane in new LaneSet(due))
            {
                foreach (GridRecorder grid in grids)
                {
                    if (grid.NextTime(lane) == nextTimes[lane])
                    {
                        grid.RecordPeeked(lane);
                    }
                }

                FindNextTime(lane);
            }
        }
    }

    private int Request(bool includingNow)
    {
        Span<double> reached = frame[now];
        Span<double> wanted = frame[sampling.Time];
        int due = 0;
        for (int lane = 0; lane < nextTimes.Length; lane++)
        {
            double time = nextTimes[lane];
            if (time < reached[lane] || (includingNow && time == reached[lane]))
            {
                due |= 1 << lane;
                wanted[lane] = time;
            }
        }

        return due;
    }

    private void FindNextTime(int lane)
    {
        double next = double.PositiveInfinity;
        foreach (GridRecorder grid in grids)
        {
            next = double.MinNative(next, grid.NextTime(lane));
        }

        nextTimes[lane] = next;
    }
}

/// <summary>One vector's samplers, for runs without the series and with it.</summary>
internal sealed record Samplers(SeriesSampler? WithoutSeries, SeriesSampler? WithSeries)
{
    public SeriesSampler? For(bool withSeries) => withSeries ? WithSeries : WithoutSeries;
}
