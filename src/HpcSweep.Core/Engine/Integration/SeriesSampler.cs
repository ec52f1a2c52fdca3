using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Takes the points of the series for one vector of sets, as their runs pass them.</summary>
internal sealed class SeriesSampler(
    TrajectoryProgram program, SeriesProgram series, TimeColumns columns, Frame frame, int lanes)
{
    private readonly SampledSeries[] targets = new SampledSeries[lanes];
    private readonly double[] nextTimes = new double[lanes];
    private readonly int[,] pointsBack = new int[lanes, series.Lags.Count];

    public void Clear() => Array.Fill(nextTimes, double.PositiveInfinity);

    public void Begin(int lane, SetBatch batch, int set, SampledSeries target)
    {
        double every = batch.Settings[columns.Every!.Value][set];
        target.Begin(new SeriesTimes(batch.Settings[columns.Start][set], batch.Settings[columns.End][set], every));
        targets[lane] = target;
        nextTimes[lane] = target.Times[0];
        for (int lag = 0; lag < series.Lags.Count; lag++)
        {
            pointsBack[lane, lag] = (int)Math.Round(batch.Settings[columns.LagDelays[lag]][set] / every);
        }
    }

    public void End(int lane) => nextTimes[lane] = double.PositiveInfinity;

    public double NextTime(int lane) => nextTimes[lane];

    /// <summary>Samples every point before each lane's time, and the one at it once its events have fired.</summary>
    public void CatchUp(bool includingNow)
    {
        for (int due = Request(includingNow); due != 0; due = Request(includingNow))
        {
            program.Sample!.Run(frame);
            foreach (int lane in new LaneSet(due))
            {
                Record(lane, targets[lane]);
            }
        }
    }

    private int Request(bool includingNow)
    {
        Span<double> now = frame[program.Timetable.Time];
        int due = 0;
        for (int lane = 0; lane < lanes; lane++)
        {
            if (nextTimes[lane] < now[lane] || (includingNow && nextTimes[lane] == now[lane]))
            {
                due |= 1 << lane;
                frame[series.Time][lane] = nextTimes[lane];
                SupplyHistory(lane, targets[lane]);
            }
        }

        return due;
    }

    private void SupplyHistory(int lane, SampledSeries target)
    {
        for (int lag = 0; lag < series.Lags.Count; lag++)
        {
            int point = target.Count - pointsBack[lane, lag];
            bool isKnown = point >= 0 && point < target.Count;
            frame[series.Lags[lag].Then][lane] = isKnown ? target[point, series.Columns.Length + lag] : double.NaN;
        }
    }

    private void Record(int lane, SampledSeries target)
    {
        for (int column = 0; column < series.Columns.Length; column++)
        {
            target.Add(frame[series.Columns[column]][lane]);
            double magnitude = frame[series.Magnitudes[column]][lane];
            if (double.IsFinite(magnitude) && magnitude > target.Scales[column])
            {
                target.Scales[column] = magnitude;
            }
        }

        for (int lag = 0; lag < series.Lags.Count; lag++)
        {
            target.Add(frame[series.Lags[lag].Now][lane]);
        }

        nextTimes[lane] = target.Times[target.Count];
    }
}
