using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// One lane's way through the points of a track. Each lag has a way of its own, ahead of that one, and keeps what it
/// finds until the point that wants it is reached.
/// </summary>
internal abstract class TrackCursor(TrackColumns columns, TimeColumns run, Frame frame, int lane)
{
    private readonly LagCursor[] lags = [.. columns.Track.Lags.Select(lag => new LagCursor(lag))];
    private SeriesTimes times;
    private int point;
    private double pointTime;

    /// <summary>The next time at which it or one of its lags needs a sample.</summary>
    public double NextTime { get; private set; } = double.PositiveInfinity;

    protected Frame Frame => frame;

    protected int Lane => lane;

    /// <summary>Whether points are passed over until every lag can look back.</summary>
    protected virtual bool WaitsForLags => false;

    public void Begin(SetBatch batch, int set, Trajectory trajectory)
    {
        times = SeriesTimes.Of(columns, run, batch, set);
        point = 0;
        for (int i = 0; i < lags.Length; i++)
        {
            lags[i].Begin(times, batch.Settings[columns.Delays[i]][set], batch.Settings[run.Start][set]);
            point = WaitsForLags ? Math.Max(point, lags[i].FirstPoint) : 0;
        }

        NextTime = pointTime = times[point];
        foreach (LagCursor lag in lags)
        {
            lag.SkipTo(times, point);
            NextTime = Math.Min(NextTime, lag.NextTime);
        }

        Open(times, batch, trajectory);
    }

    /// <summary>Before a sample at this time, gives the routine what the lags found earlier.</summary>
    public void Prepare(double time)
    {
        if (time != pointTime)
        {
            return;
        }

        foreach (LagCursor lag in lags)
        {
            frame[lag.Slots.Then][lane] = point >= lag.FirstPoint ? lag.Recall() : double.NaN;
        }

        MarkDue();
    }

    /// <summary>After that sample, takes what it wants of it.</summary>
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
                lag.Keep(times, frame[lag.Slots.Now][lane]);
            }

            next = lag.NextTime < next ? lag.NextTime : next;
        }

        NextTime = next;
    }

    protected abstract void Open(in SeriesTimes points, SetBatch batch, Trajectory trajectory);

    protected virtual void MarkDue()
    {
    }

    protected abstract void Take(int point);

    private sealed class LagCursor(Lag lag)
    {
        private readonly Queue<double> found = new();
        private double delay;
        private double pointsBack;
        private int point;

        public Lag Slots => lag;

        /// <summary>The first point from which it does not look back beyond the start.</summary>
        public int FirstPoint { get; private set; }

        public double NextTime { get; private set; }

        public void Begin(in SeriesTimes times, double wanted, double start)
        {
            (delay, pointsBack, FirstPoint) = (wanted, times.PointsIn(wanted), 0);
            found.Clear();
            while (times.Before(FirstPoint, delay, pointsBack) < start)
            {
                FirstPoint++;
            }
        }

        // With no delay the routine takes the present value itself.
        public void SkipTo(in SeriesTimes times, int first)
        {
            point = Math.Max(first, FirstPoint);
            NextTime = delay == 0 ? double.PositiveInfinity : times.Before(point, delay, pointsBack);
        }

        public void Keep(in SeriesTimes times, double value)
        {
            found.Enqueue(value);
            NextTime = times.Before(++point, delay, pointsBack);
        }

        // Nothing has been found if the delay is lost in the rounding of the time.
        public double Recall() => found.TryDequeue(out double value) ? value : double.NaN;
    }
}
