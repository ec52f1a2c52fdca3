using HpcSweep.Compiler;
using HpcSweep.Language;

namespace HpcSweep.Engine;

/// <summary>Refuses times and steps that swept parameters have made senseless or too many.</summary>
internal sealed class TimeRules(SweepProgram program)
{
    // A step must move the time by many units in its last place.
    private const double SmallestRelativeStep = 1e-13;

    private readonly TimeColumns columns = program.Times!;
    private readonly TrackRules[] tracks =
        Array.ConvertAll(program.Times!.Tracks, track => new TrackRules(track, program.Times!));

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

            foreach (TrackRules track in tracks)
            {
                track.Check(batch, set);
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
}
