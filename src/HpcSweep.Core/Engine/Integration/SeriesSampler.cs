using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Samples the series and the other tracks for one vector of sets, as their runs pass them.</summary>
internal sealed class SeriesSampler
{
    private readonly Routine sample;
    private readonly Frame frame;
    private readonly Slot now;
    private readonly Slot sampleTime;
    private readonly TrackCursor[][] cursors;
    private readonly double[] nextTimes;

    private SeriesSampler(SweepProgram sweep, Frame frame, Routine sample, TrackColumns[] tracks)
    {
        this.sample = sample;
        this.frame = frame;
        now = sweep.Trajectory!.Timetable.Time;
        sampleTime = sweep.Trajectory.Sampling.Time;
        nextTimes = new double[sweep.Layout.Vector.Lanes];
        cursors = [.. nextTimes.Select((_, lane) => Array.ConvertAll(tracks, track => Follow(track, sweep, lane)))];
    }

    /// <summary>The samplers for runs without the series and with it. One with nothing to do is null.</summary>
    public static (SeriesSampler? WithoutSeries, SeriesSampler? WithSeries) For(SweepProgram sweep, Frame frame)
    {
        (_, Routine? without, Routine? with) = sweep.Trajectory!.Sampling;
        TrackColumns[] tracks = sweep.Times!.Tracks;
        return (
            without is null ? null : new(sweep, frame, without, [.. tracks.Where(x => x.Track is not SeriesProgram)]),
            with is null ? null : new(sweep, frame, with, tracks));
    }

    public void Clear() => Array.Fill(nextTimes, double.PositiveInfinity);

    public void Begin(int lane, SetBatch batch, int set, Trajectory trajectory, Queue<double>? paused = null)
    {
        nextTimes[lane] = double.PositiveInfinity;
        foreach (TrackCursor cursor in cursors[lane])
        {
            cursor.Begin(batch, set, trajectory, paused);
            nextTimes[lane] = Math.Min(nextTimes[lane], cursor.NextTime);
        }
    }

    public void Pause(int lane, Queue<double> paused)
    {
        paused.Clear();
        foreach (TrackCursor cursor in cursors[lane])
        {
            cursor.Pause(paused);
        }
    }

    public void End(int lane) => nextTimes[lane] = double.PositiveInfinity;

    public double NextTime(int lane) => nextTimes[lane];

    /// <summary>Samples every point before each lane's time, and the one at it once its events have fired.</summary>
    public void CatchUp(bool includingNow)
    {
        for (int due = Request(includingNow); due != 0; due = Request(includingNow))
        {
            sample.Run(frame);
            foreach (int lane in new LaneSet(due))
            {
                Record(lane);
            }
        }
    }

    private TrackCursor Follow(TrackColumns columns, SweepProgram sweep, int lane) => columns.Track switch
    {
        SeriesProgram series => new SeriesCursor(series, columns, sweep.Times!, frame, lane),
        SpacedSummary summary => new SpacedCursor(summary, columns, sweep.Times!, frame, lane),
        _ => new LikelihoodCursor((Likelihood)columns.Track, columns, sweep, frame, lane),
    };

    private int Request(bool includingNow)
    {
        Span<double> reached = frame[now];
        Span<double> wanted = frame[sampleTime];
        int due = 0;
        for (int lane = 0; lane < nextTimes.Length; lane++)
        {
            double time = nextTimes[lane];
            if (time < reached[lane] || (includingNow && time == reached[lane]))
            {
                due |= 1 << lane;
                wanted[lane] = time;
                foreach (TrackCursor cursor in cursors[lane])
                {
                    cursor.Prepare(time);
                }
            }
        }

        return due;
    }

    private void Record(int lane)
    {
        double next = double.PositiveInfinity;
        foreach (TrackCursor cursor in cursors[lane])
        {
            cursor.Record(nextTimes[lane]);
            next = cursor.NextTime < next ? cursor.NextTime : next;
        }

        nextTimes[lane] = next;
    }
}
