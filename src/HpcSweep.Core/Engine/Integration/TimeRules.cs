using HpcSweep.Compiler;
using HpcSweep.Language;

namespace HpcSweep.Engine;

/// <summary>Refuses times and steps that swept parameters have made senseless or too many.</summary>
internal sealed class TimeRules(SweepProgram program)
{
    private readonly TimeColumns columns = program.Times!;
    private readonly TrackRules[] tracks =
        Array.ConvertAll(program.Times!.Tracks, track => new TrackRules(track, program.Times!));

    /// <exception cref="SweepException">Some set breaks a rule.</exception>
    public void Check(SetBatch batch)
    {
        (double[] starts, double[] ends) = (batch.Settings[columns.Start], batch.Settings[columns.End]);
        double[] steps = batch.Settings[program.FindsSteps ? columns.MinStep : columns.WholeStep];
        double[] shortest = batch.Settings[columns.ShortestStep];
        for (int set = 0; set < batch.Count; set++)
        {
            (double start, double end, double step) = (starts[set], ends[set], steps[set]);
            bool isKnown = set > 0 && start == starts[set - 1] && end == ends[set - 1] && step == steps[set - 1];
            if (!isKnown && (CheckSpan(start, end) ?? CheckStep(step, shortest[set], start, end)) is { } problem)
            {
                throw new SweepException(Diagnostic.Error(problem + batch.Where(set), program.Sweep.Time!.Place));
            }

            foreach (TrackRules track in tracks)
            {
                track.Check(batch, set);
            }
        }
    }

    private static string? CheckSpan(double start, double end)
    {
        if (!double.IsFinite(end - start))
        {
            return $"the run goes from {start} to {end}, but both must be finite";
        }

        return end < start ? $"the run ends at {end}, before its start at {start}" : null;
    }

    private string? CheckStep(double step, double shortest, double start, double end)
    {
        if (program.FindsSteps)
        {
            return step >= 0 ? null : $"min_step is {step}, but must be above zero";
        }

        if (program.Sweep.Time!.Step is null)
        {
            return null;
        }

        if (!(step > 0 && double.IsFinite(step)))
        {
            return $"the step is {step}, but must be finite and above zero";
        }

        return step < shortest
            ? $"a step of {step} is too short for a run from {start} to {end} (the limit is {Limits.Steps:N0} steps)"
            : null;
    }
}
