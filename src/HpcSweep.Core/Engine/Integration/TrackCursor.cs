using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// One lane's way through the points of a track. Each lag has a way of its own, ahead of that one, and keeps what it
/// finds until the point that wants it is reached.
/// </summary>
internal abstract class TrackCursor(TrackColumns columns, TimeColumns run, Frame frame, int lane)
{
    private readonly LagCursor[] lags = [.. columns.Track.Lags.Select(lag => new LagCursor(lag, frame, lane))];
    private SeriesTimes times;
    private int point;
    private double pointTime;

    /// <summary>The next time at which it or one of its lags needs a sample.</summary>
    public double NextTime { get; private set; } = double.PositiveInfinity;

    protected Frame Frame => frame;

    protected int Lane => lane;

    /// <summary>Whether points are passed over until every lag can look back.</summary>
    protected virtual bool WaitsForLags => false;

    /// <summary>Sets out along a set's track, from its first point or from where <see cref="Pause"/> left it.</summary>
    public void Begin(SetBatch batch, int set, Trajectory trajectory, Queue<double>? paused)
    {
        times = SeriesTimes.Of(columns, run, batch, set);
        point = 0;
        for (int i = 0; i < lags.Length; i++)
        {
            lags[i].Begin(times, batch.Settings[columns.Delays[i]][set], batch.Settings[run.Start][set]);
            point = WaitsForLags ? Math.Max(point, lags[i].FirstPoint) : 0;
        }

        point = (int?)paused?.Dequeue() ?? point;
        NextTime = pointTime = times[point];
        foreach (LagCursor lag in lags)
        {
            if (paused is null)
            {
                lag.SkipTo(times, point);
            }
            else
            {
                lag.Resume(paused);
            }

            NextTime = Math.Min(NextTime, lag.NextTime);
        }

        Open(times, batch, trajectory, paused);
    }

    public virtual void Pause(Queue<double> paused)
    {
        paused.Enqueue(point);
        foreach (LagCursor lag in lags)
        {
            lag.Pause(paused);
        }
    }

    /// <summary>Before a sample at this time, gives the routine what the lags found earlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(double time)
    {
        if (time != pointTime)
        {
            return;
        }

        foreach (LagCursor lag in lags)
        {
            lag.Recall(point);
        }

        MarkDue();
    }

    /// <summary>After that sample, takes what it wants of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(double time)
    {
        if (time == pointTime)
        {
            Take(point);
            pointTime = times[++point];
        }

        double next = pointTime;
        foreach (LagCursor lag in lags)
        {
            while (lag.NextTime == time)
            {
                lag.Keep(times);
            }

            next = lag.NextTime < next ? lag.NextTime : next;
        }

        NextTime = next;
    }

    protected abstract void Open(in SeriesTimes points, SetBatch batch, Trajectory trajectory, Queue<double>? paused);

    protected virtual void MarkDue()
    {
    }

    protected abstract void Take(int point);

    private sealed class LagCursor(Lag lag, Frame frame, int lane)
    {
        private readonly LaneCell now = new(frame, lag.Now, lane);
        private readonly LaneCell then = new(frame, lag.Then, lane);

        // A ring of the values that are waiting, by their points. Its length is a power of two.
        private double[] found = new double[4];
        private int firstWaiting;
        private double delay;
        private double pointsBack;
        private int point;

        /// <summary>The first point from which it does not look back beyond the start.</summary>
        public int FirstPoint { get; private set; }

        public double NextTime { get; private set; }

        public void Begin(in SeriesTimes times, double wanted, double start)
        {
            (delay, pointsBack, FirstPoint) = (wanted, times.PointsIn(wanted), 0);
            while (times.Before(FirstPoint, delay, pointsBack) < start)
            {
                FirstPoint++;
            }
        }

        // With no delay the routine takes the present value itself.
        public void SkipTo(in SeriesTimes times, int first)
        {
            point = firstWaiting = Math.Max(first, FirstPoint);
            NextTime = delay == 0 ? double.PositiveInfinity : times.Before(point, delay, pointsBack);
        }

        public void Pause(Queue<double> paused)
        {
            paused.Enqueue(NextTime);
            paused.Enqueue(firstWaiting);
            paused.Enqueue(point - firstWaiting);
            for (int waiting = firstWaiting; waiting < point; waiting++)
            {
                paused.Enqueue(found[waiting & (found.Length - 1)]);
            }
        }

        public void Resume(Queue<double> paused)
        {
            NextTime = paused.Dequeue();
            point = firstWaiting = (int)paused.Dequeue();
            for (int waiting = (int)paused.Dequeue(); waiting > 0; waiting--)
            {
                Add(paused.Dequeue());
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Keep(in SeriesTimes times)
        {
            Add(now.Value);
            NextTime = times.Before(point, delay, pointsBack);
        }

        // Nothing has been found if the delay is lost in the rounding of the time.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Recall(int wanted) => then.Value = wanted >= FirstPoint && firstWaiting < point
            ? found[firstWaiting++ & (found.Length - 1)]
            : double.NaN;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(double value)
        {
            if (point - firstWaiting == found.Length)
            {
                // In a ring that is written out twice, every point is still at its place.
                found = [.. found, .. found];
            }

            found[point++ & (found.Length - 1)] = value;
        }
    }
}
