using HpcSweep.Compiler;
using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>Stores the points of the series.</summary>
internal sealed class SeriesCursor(SeriesProgram series, TrackColumns columns, TimeColumns run, Frame frame, int lane)
    : TrackCursor(columns, run, frame, lane)
{
    private SampledSeries? target;

    protected override void Open(in SeriesTimes points, SetBatch batch, Trajectory trajectory, Queue<double>? paused)
    {
        target = trajectory.Series!;
        if (paused is null)
        {
            target.Begin(points);
        }
    }

    protected override void Take(int point)
    {
        for (int column = 0; column < series.Columns.Length; column++)
        {
            double value = Frame[series.Columns[column]][Lane];
            target!.Add(value);
            if (double.IsNaN(value) && series.FaultCode is { } code && target.Fault == 0)
            {
                target.Fault = Frame[code][Lane];
            }

            double magnitude = Frame[series.Magnitudes[column]][Lane];
            if (double.IsFinite(magnitude) && magnitude > target.Scales[column])
            {
                target.Scales[column] = magnitude;
            }
        }
    }
}

/// <summary>Tells a summary with <c>every</c> which samples are its own. The routine does the rest.</summary>
internal sealed class SpacedCursor(SpacedSummary summary, TrackColumns columns, TimeColumns run, Frame frame, int lane)
    : TrackCursor(columns, run, frame, lane)
{
    protected override bool WaitsForLags => true;

    protected override void Open(in SeriesTimes points, SetBatch batch, Trajectory trajectory, Queue<double>? paused) =>
        SetDue(Node.False);

    protected override void MarkDue() => SetDue(Node.True);

    protected override void Take(int point) => SetDue(Node.False);

    private void SetDue(Node mask) => Frame[summary.IsDue][Lane] = mask.Number;
}

/// <summary>Adds up the log-densities of some observations.</summary>
internal sealed class LikelihoodCursor(
    Likelihood likelihood, TrackColumns columns, SweepProgram sweep, Frame frame, int lane)
    : TrackCursor(columns, sweep.Times!, frame, lane)
{
    private readonly Observations observed = likelihood.Observed;
    private readonly bool isShare = likelihood.Observed.Family == ErrorFamily.Binomial;
    private readonly double tolerance = sweep.Sweep.Time!.Tolerance;
    private readonly LaneCell modelNow = new(frame, likelihood.ModelNow, lane);
    private readonly LaneCell spreadNow = new(frame, likelihood.SpreadNow, lane);
    private Spread spread = new(double.NaN, double.NaN);
    private SeriesTimes times;
    private List<FittedPoint>? fit;
    private double total;
    private double scale;

    public override void Pause(Queue<double> paused)
    {
        base.Pause(paused);
        paused.Enqueue(total);
        paused.Enqueue(scale);
    }

    protected override void Open(in SeriesTimes points, SetBatch batch, Trajectory trajectory, Queue<double>? paused)
    {
        times = points;
        total = paused?.Dequeue() ?? 0;
        scale = paused?.Dequeue() ?? 0;
        fit = batch.KeepsFits ? trajectory.Fit ??= [] : null;
        if (paused is null)
        {
            fit?.RemoveAll(IsOwn);
        }
    }

    protected override void Take(int point)
    {
        int i = times.Skipped + point;
        double value = observed.Values[i];
        double model = modelNow.Value;
        model = observed.Family.IsOfCounts && (model < 0 || isShare) ? WithinRange(model) : model;
        double given = observed.Spreads is { } spreads ? spreads[i] : spreadNow.Value;
        spread = spread.Value.Equals(given) ? spread : new Spread(given, observed.Family.OfSpread(given));
        double ofModel = observed.Family.OfModel(value, model, spread);
        total += likelihood.DataTerms[i] + ofModel;
        scale += Math.Abs(likelihood.DataTerms[i]) + Math.Abs(ofModel);
        if (point == times.Count - 1)
        {
            Frame[likelihood.Total][Lane] = total;
            Frame[likelihood.Scale][Lane] = double.IsFinite(scale) ? scale : 0;
        }

        if (fit is not null)
        {
            double shown = isShare ? value / given : value;
            fit.Add(new FittedPoint(observed.Name, times[point], shown, model, likelihood.DataTerms[i] + ofModel));
        }
    }

    private bool IsOwn(FittedPoint point) => point.Observations == observed.Name;

    // Once an epidemic is over, a difference of cumulative cases may be a hair below zero.
    private double WithinRange(double model)
    {
        if (model < 0)
        {
            return -model <= tolerance * Frame[likelihood.MagnitudeNow][Lane] ? 0 : model;
        }

        return isShare && model > 1 && model <= 1 + tolerance ? 1 : model;
    }
}
