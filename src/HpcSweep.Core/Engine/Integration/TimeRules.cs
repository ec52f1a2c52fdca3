using HpcSweep.Compiler;
using HpcSweep.Language;

namespace HpcSweep.Engine;

/// <summary>Refuses times, steps and spacings that swept parameters have made senseless or too many.</summary>
internal sealed class TimeRules(SweepProgram program)
{
    // A step must move the time by many units in its last place.
    private const double SmallestRelativeStep = 1e-13;

    private readonly TimeColumns columns = program.Times!;

    /// <exception cref="SweepException">Some set breaks a rule.</exception>
    public void Check(SetBatch batch)
    {
        for (int set = 0; set < batch.Count; set++)
        {
            double start = batch.Settings[columns.Start][set];
            double end = batch.Settings[columns.End][set];
            if ((CheckSpan(start, end) ?? CheckStep(batch, set, start, end)) is { } problem)
            {
                throw new SweepException(Diagnostic.Error(problem + batch.Where(set), program.Sweep.Time!.Place));
            }

            if (columns.Every is int every
                && CheckSeries(batch, set, start, end, batch.Settings[every][set]) is { } fault)
            {
                throw new SweepException(Diagnostic.Error(fault + batch.Where(set), program.Sweep.Series!.Place));
            }
        }
    }

    /// <summary>The most steps that a set with no given step may take.</summary>
    public static double MostSteps(TimeColumns columns, SetBatch batch, int set)
    {
        (double start, double end) = (batch.Settings[columns.Start][set], batch.Settings[columns.End][set]);
        double shortest = Math.Max(batch.Settings[columns.MinStep][set], ShortestStep(start, end));
        return end > start ? Math.Max(1, Math.Floor((end - start) / shortest * (1 + 1e-12))) : 2;
    }

    private static double ShortestStep(double start, double end) =>
        Math.Max((end - start) / Limits.Steps, SmallestRelativeStep * Math.Max(Math.Abs(start), Math.Abs(end)));

    private static string? CheckSpan(double start, double end)
    {
        if (!double.IsFinite(end - start))
        {
            return $"the run goes from {start} to {end}, but both must be finite";
        }

        return end < start ? $"the run ends at {end}, before its start at {start}" : null;
    }

    private string? CheckStep(SetBatch batch, int set, double start, double end)
    {
        if (program.FindsSteps)
        {
            double minStep = batch.Settings[columns.MinStep][set];
            return minStep >= 0 ? null : $"min_step is {minStep}, but must be above zero";
        }

        double step = batch.Settings[columns.WholeStep][set];
        if (!(step > 0 && double.IsFinite(step)))
        {
            return $"the step is {step}, but must be finite and above zero";
        }

        return step < ShortestStep(start, end)
            ? $"a step of {step} is too short for a run from {start} to {end} (the limit is {Limits.Steps:N0} steps)"
            : null;
    }

    private string? CheckSeries(SetBatch batch, int set, double start, double end, double every)
    {
        if (!(every > 0 && double.IsFinite(every)))
        {
            return $"the series' every is {every}, but must be finite and above zero";
        }

        double values = SeriesTimes.CountOf(start, end, every) * program.Sweep.Series!.Columns.Count;
        if (values > Limits.SeriesValues)
        {
            return $"the series has {values:N0} values in one row, and the limit is {Limits.SeriesValues:N0}";
        }

        foreach (int column in columns.LagDelays)
        {
            double delay = batch.Settings[column][set];
            double points = delay / every;
            if (!(points >= 0 && Math.Abs(points - Math.Round(points)) <= SeriesTimes.Slack * Math.Max(points, 1)))
            {
                return $"lag looks back by {delay}, which is not a multiple of the series' every ({every})";
            }
        }

        return null;
    }
}
