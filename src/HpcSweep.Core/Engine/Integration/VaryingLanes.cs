using System.Numerics;
using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>One vector whose lanes vary their steps: fills its lanes, and attends to those that wait.</summary>
internal sealed class VaryingLanes
{
    // What it costs to attend to a vector, however many of its lanes need it. Locating a mark costs some steps more.
    private const double OperationsToAttend = 1200;
    private const double StepsToLocate = 2;

    private readonly TrajectoryProgram program;
    private readonly VaryingRoutines steps;
    private readonly VaryingStepper stepper;
    private readonly Frame frame;
    private readonly VaryingTransfer transfer;
    private readonly EventLocator locator;
    private readonly Samplers samplers;
    private readonly LaneInspector inspector;
    private readonly MeshGuide guide;
    private readonly VaryingPlan[] plans;
    private readonly bool checksModes;
    private readonly int width;
    private readonly int idleStepsWorthAttending;

    private VaryingWork work;
    private int active;
    private int idleSteps;
    private bool needsEngine;

    public VaryingLanes(
        SweepProgram sweep, Frame frame, Samplers samplers, IntegrationLog log, ModeCheck? modes)
    {
        this.frame = frame;
        program = sweep.Trajectory!;
        steps = (VaryingRoutines)program.Stepping;
        stepper = steps.Stepper;
        width = sweep.Layout.Vector.Lanes;
        plans = new VaryingPlan[width];
        checksModes = modes is not null;
        inspector = new LaneInspector(program, frame, plans, modes);
        guide = new MeshGuide(frame, program.Timetable.Time, stepper.Controller.Waypoint, plans);
        transfer = new VaryingTransfer(sweep, frame, plans, log);
        double stepsToAttend = Math.Min(OperationsToAttend / steps.OperationsPerStep, 3);
        stepsToAttend = Math.Max(stepsToAttend, program.Narrow is null ? 0 : StepsToLocate);
        idleStepsWorthAttending = (int)Math.Ceiling(stepsToAttend * width);
        locator = new EventLocator(program, frame);
        this.samplers = samplers;
    }

    public bool IsBusy => active != 0;

    /// <summary>Whether the step that the kernel has just tried may hold a sample.</summary>
    public bool NeedsDenseOutput
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => locator.Sampler is { } sampler && sampler.DueBefore(stepper.EndTime) != 0;
    }

    public void Begin(VaryingWork given)
    {
        work = given;
        SetActive(0);
        locator.Sampler = samplers.For(work.WithSeries);
        locator.Sampler?.Clear();
        transfer.Begin(work.Batch, locator.Sampler);
        Refill();
        guide.Follow(active);
    }

    /// <summary>Completes the step that the kernel has just tried, before anything reads it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FlushTiny()
    {
        needsEngine = frame.Lanes(stepper.NeedsEngine) != 0;
        if (needsEngine && frame.Lanes(stepper.HasTinyState) != 0)
        {
            steps.FlushTiny.Run(frame);
        }
    }

    /// <summary>Deals with the step that the kernel has just tried, and prepares the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AfterStep(bool hasDenseOutput, CancellationToken cancellation)
    {
        if (work.Batch.KeepsStates)
        {
            transfer.RecordRanges(active, steps.MovingOrigin);
        }

        if (hasDenseOutput)
        {
            locator.Sampler!.CatchUp(includingNow: false);
        }

        if (needsEngine)
        {
            Serve(hasDenseOutput, cancellation);
        }

        guide.Follow(active);
    }

    private void Serve(bool hasDenseOutput, CancellationToken cancellation)
    {
        int waiting = frame.Lanes(stepper.IsWaiting);
        idleSteps += BitOperations.PopCount((uint)waiting);
        int attended = waiting == active || idleSteps >= idleStepsWorthAttending ? waiting : 0;
        int due = frame.Lanes(stepper.IsDue) & (~waiting | attended);
        due |= checksModes ? attended & guide.Scouts : 0;
        int abandoned = due == 0 ? 0 : inspector.Inspect(due, attended);
        if (abandoned != 0)
        {
            frame.SetLanes(program.Locating.Active, active & ~abandoned);
        }

        if ((attended & ~abandoned) != 0)
        {
            Attend(attended & ~abandoned, hasDenseOutput, cancellation);
        }

        if ((attended | abandoned) != 0)
        {
            UnloadEnded(abandoned);
            Refill();
        }
    }

    // Gives the free lanes the next of the waiting plans.
    private void Refill()
    {
        while (true)
        {
            (int loaded, int starting) = (0, 0);
            foreach (int lane in new LaneSet(((1 << width) - 1) & ~active))
            {
                if (work.Queue.Take() is not { } plan)
                {
                    break;
                }

                plans[lane] = plan;
                transfer.Load(lane, plan);
                inspector.Load(lane, plan);
                guide.Load(lane, plan);
                loaded |= 1 << lane;
                starting |= plan.Resumes ? 0 : 1 << lane;
            }

            if (loaded == 0)
            {
                return;
            }

            SetActive(active | loaded);
            guide.Seek(loaded & ~starting);
            if (starting == 0)
            {
                program.Lifted.Prepare.Run(frame);
                program.Lifted.Refresh.Run(frame);
                return;
            }

            // This also gives the lanes that resume the values that are lifted out of the kernel.
            locator.Start(starting);
            frame.SetLanes(program.Locating.Moving, starting);
            steps.FirstStep.Run(frame);
            UnloadEnded(abandoned: 0);
        }
    }

    private void Attend(int lanes, bool hasDenseOutput, CancellationToken cancellation)
    {
        idleSteps = 0;
        int searching = frame.Lanes(stepper.MustSearch) & lanes;
        if (searching != 0 && !hasDenseOutput)
        {
            steps.DenseOutput.Run(frame);
        }

        locator.Locate(lanes, searching, cancellation);
        guide.Seek(lanes & frame.Lanes(program.Locating.Active));
    }

    private void UnloadEnded(int abandoned)
    {
        int ended = active & ~frame.Lanes(program.Locating.Active);
        if (ended != 0)
        {
            active &= ~ended;
            guide.Unload(ended);
            transfer.Unload(ended, abandoned);
            foreach (int lane in new LaneSet(ended))
            {
                work.Queue.Return(plans[lane]);
            }
        }
    }

    private void SetActive(int lanes)
    {
        active = lanes;
        frame.SetLanes(program.Locating.Active, lanes);
    }
}
