using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Takes sets through time, each with steps of its own. A lane that has finished takes the next set.</summary>
internal sealed class VaryingIntegrator
{
    private const int StepsBetweenCancellationChecks = 256;

    private readonly Routine kernel;
    private readonly Routine denseOutput;
    private readonly Frame[] frames;
    private readonly VaryingLanes[] vectors;
    private readonly ModeCheck? modes;

    public VaryingIntegrator(SweepProgram sweep, IntegrationLog log)
    {
        var steps = (VaryingRoutines)sweep.Trajectory!.Stepping;
        (kernel, denseOutput) = (steps.Kernel, steps.DenseOutputOfBundle);
        modes = steps.Jacobian is null ? null : new ModeCheck(steps, sweep.Trajectory.Smoothness);
        frames = Frame.Bundle(sweep.Layout, sweep.Vectors);
        Samplers[] samplers = SeriesSampler.For(sweep, frames);
        vectors = [.. frames.Select((frame, i) => new VaryingLanes(sweep, frame, samplers[i], log, modes))];
    }

    /// <summary>Works until its queue is empty. The settings of the batch must have been computed.</summary>
    public void Integrate(VaryingWork work, CancellationToken cancellation)
    {
        modes?.Clear();
        bool isBusy = false;
        foreach (VaryingLanes vector in vectors)
        {
            vector.Begin(work);
            isBusy |= vector.IsBusy;
        }

        for (int step = 0; isBusy; step++)
        {
            if (step % StepsBetweenCancellationChecks == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            isBusy = Step(cancellation);
        }

        modes?.Finish();
    }

    // Tells whether any lane is still busy.
    private bool Step(CancellationToken cancellation)
    {
        kernel.Run(frames[0]);
        bool hasDenseOutput = false;
        foreach (VaryingLanes vector in vectors)
        {
            vector.FlushTiny();
            hasDenseOutput = hasDenseOutput || vector.NeedsDenseOutput;
        }

        if (hasDenseOutput)
        {
            denseOutput.Run(frames[0]);
        }

        bool isBusy = false;
        foreach (VaryingLanes vector in vectors)
        {
            vector.AfterStep(hasDenseOutput, cancellation);
            isBusy |= vector.IsBusy;
        }

        return isBusy;
    }
}

/// <summary>The sets of a batch, and the trajectories that are wanted of them.</summary>
internal readonly record struct VaryingWork(SetBatch Batch, IPlanQueue Queue, bool WithSeries);
