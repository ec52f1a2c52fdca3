using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Looks at the lanes of one vector as they fall due, and stops those that cannot go on as they are. Inspections fall
/// at counts of a trajectory's own steps and at its own times, so what is decided depends on its set alone.
/// </summary>
internal sealed unsafe class LaneInspector
{
    private readonly VaryingRoutines steps;
    private readonly Frame frame;
    private readonly ModeCheck? modes;
    private readonly VaryingPlan[] plans;
    private readonly LaneProgress[] progressOf;
    private readonly double* stepsTaken;
    private readonly double* stopsPassed;
    private readonly double* forcedSteps;
    private readonly double* reached;
    private readonly double* stepEnds;
    private readonly double* stepLengths;
    private readonly double* nextStops;
    private readonly double* stepsToInspection;
    private readonly double* stepsToLook;
    private readonly double* timesOfInspection;

    // Either method has one measurement, which serves all the lanes.
    private bool hasMeasured;

    /// <param name="program">The routines of a trajectory.</param>
    /// <param name="frame">The vector.</param>
    /// <param name="plans">Each lane's plan.</param>
    /// <param name="modes">Null for the explicit method.</param>
    public LaneInspector(TrajectoryProgram program, Frame frame, VaryingPlan[] plans, ModeCheck? modes)
    {
        (this.frame, this.plans, this.modes) = (frame, plans, modes);
        steps = (VaryingRoutines)program.Stepping;
        progressOf = new LaneProgress[plans.Length];
        stepsTaken = frame.AddressOf(steps.Stepper.Steps);
        stopsPassed = frame.AddressOf(steps.Stepper.StopsPassed);
        forcedSteps = frame.AddressOf(steps.Stepper.Controller.ForcedSteps);
        reached = frame.AddressOf(program.Timetable.Time);
        stepEnds = frame.AddressOf(steps.Stepper.EndTime);
        stepLengths = frame.AddressOf(steps.Stepper.Length);
        nextStops = frame.AddressOf(program.Timetable.NextStop);
        stepsToInspection = frame.AddressOf(steps.Stepper.StepsToInspection);
        stepsToLook = frame.AddressOf(steps.Stepper.StepsToLook);
        timesOfInspection = frame.AddressOf(steps.Stepper.TimeOfInspection);
    }

    public void Load(int lane, VaryingPlan plan)
    {
        ref LaneProgress progress = ref progressOf[lane];
        progress = new LaneProgress(plan.Accuracy);
        if (modes is not null && plan.IsScout)
        {
            double from = plan.Resumes ? plan.Method.StiffFrom : plan.Start;
            progress.NextModeCheck = modes.After(taken: 0, from, step: 0, plan.Duration);
        }

        Schedule(lane, plan, progress, StepsAllowed(plan, stops: 0));
    }

    /// <summary>Gives the lanes that are to be given up, and notes in their trajectories why.</summary>
    /// <param name="lanes">The lanes that are due.</param>
    /// <param name="attended">Those of them whose step is about to be gone through, and is not counted yet.</param>
    public int Inspect(int lanes, int attended)
    {
        hasMeasured = false;
        int failed = frame.Lanes(steps.Stepper.HasFailed);
        int abandoned = 0;
        foreach (int lane in new LaneSet(lanes))
        {
            double taken = stepsTaken[lane] + (attended >> lane & 1);
            Interruption interruption = (failed >> lane & 1) == 0 ? Judge(lane, taken) : Interruption.Stalled;
            if (interruption != Interruption.None)
            {
                plans[lane].Trajectory.Interruption = interruption;
                abandoned |= 1 << lane;
            }
        }

        return abandoned;
    }

    // The steps that known stops force on a trajectory do not count against its limit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double StepsAllowed(VaryingPlan plan, double stops)
    {
        double own = plan.Method.HasSwitched ? Sooner(plan.MostSteps, plan.Method.StepsOnTrial) : plan.MostSteps;
        return own + (stops * plan.Accuracy.Fineness);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sooner(double a, double b) => double.MinNative(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Schedule(int lane, VaryingPlan plan, in LaneProgress progress, double stepsAllowed)
    {
        double ofChecks = Sooner(progress.NextModeCheck.Steps, progress.NextPaceCheck);
        double count = Sooner(ofChecks, Sooner(plan.Checkpoints.NextSteps, stepsAllowed));
        double time = Sooner(progress.NextModeCheck.Time, plan.Checkpoints.NextTime);
        stepsToInspection[lane] = count;
        stepsToLook[lane] = Sooner(count, plan.Method.NextLook);
        timesOfInspection[lane] = plan.Method.HasSwitched ? time : Sooner(time, plan.Method.StiffFrom);
    }

    private Interruption Judge(int lane, double taken)
    {
        VaryingPlan plan = plans[lane];
        if (plan.Method.IsDue(taken, reached[lane]))
        {
            return Interruption.DueForStiff;
        }

        ref LaneProgress progress = ref progressOf[lane];
        double time = stepEnds[lane];
        bool isAtStop = time >= nextStops[lane];
        PassCheckpoint(plan.Checkpoints, lane, taken, time);

        // The end of a piece is checked too, since the next may have other rates.
        (double stepsToCheck, double timeToCheck) = progress.NextModeCheck;
        if (modes is not null && plan.IsScout && (isAtStop || taken >= stepsToCheck || time >= timeToCheck))
        {
            Measure(steps.Jacobian!.Value.Fill);
            double timeToReading = isAtStop ? time - plan.Start : plan.Duration;
            modes.Add(frame, lane, plan.Mesh, stepLengths[lane], plan.Duration, timeToReading);
            progress.NextModeCheck = modes.After(taken, time, stepLengths[lane], plan.Duration);
        }

        double stepsAllowed = StepsAllowed(plan, stopsPassed[lane] + (isAtStop ? 1 : 0));
        bool isOutOfSteps = taken >= stepsAllowed && time < plan.End;
        bool isCrawling =
            taken >= progress.NextPaceCheck && (progress.IsCrawling(taken, time, plan.Start) || IsAtPole(lane));
        bool isLastChance = isOutOfSteps || isCrawling;
        bool looksAhead = isLastChance || (taken >= plan.Method.NextLook && time < plan.End);
        if (looksAhead && TurnsStiff(lane, taken, isLastChance))
        {
            return Interruption.TurnedStiff;
        }

        // A step that is forced through a pole throws the state anywhere.
        if (isCrawling || (forcedSteps[lane] > 0 && IsAtPole(lane)))
        {
            return Interruption.Stalled;
        }

        Schedule(lane, plan, progress, stepsAllowed);
        return isOutOfSteps ? Interruption.OutOfSteps : Interruption.None;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassCheckpoint(Checkpoints checkpoints, int lane, double taken, double time)
    {
        if (taken >= checkpoints.NextSteps)
        {
            checkpoints.Record(frame, lane, steps, taken);
        }
        else if (time >= checkpoints.NextTime)
        {
            checkpoints.Compare(frame, lane, steps);
        }
    }

    private bool TurnsStiff(int lane, double taken, bool isLastChance)
    {
        if (steps.Stiffness is not var (test, measure))
        {
            return false;
        }

        VaryingPlan plan = plans[lane];
        double left = plan.End - stepEnds[lane];
        ref Outlook outlook = ref plan.Method.Outlook;
        outlook = new Outlook(taken, Ahead: left / stepLengths[lane], left / (plan.Duration * plan.LongestShare));
        if (isLastChance || plan.Method.CouldPay())
        {
            Measure(measure);
            (outlook.Stiffness, outlook.Change) = (frame[test.Stiffness][lane], frame[test.Change][lane]);
        }

        return plan.Method.TurnsStiff(isLastChance);
    }

    private bool IsAtPole(int lane)
    {
        steps.Pole.Test.Run(frame);
        return (frame.Lanes(steps.Pole.IsCaught) >> lane & 1) != 0;
    }

    private void Measure(Routine routine)
    {
        if (!hasMeasured)
        {
            routine.Run(frame);
            hasMeasured = true;
        }
    }
}
