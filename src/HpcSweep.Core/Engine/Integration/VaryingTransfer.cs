using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Moves trajectories with varying steps into the lanes of one vector and out, whole or part-way.</summary>
internal sealed unsafe class VaryingTransfer
{
    private readonly TrajectoryProgram program;
    private readonly VaryingRoutines steps;
    private readonly Frame frame;
    private readonly VaryingPlan[] plans;
    private readonly IntegrationLog log;
    private readonly LaneTransfer transfer;
    private readonly int[] memory;
    private readonly bool isStiff;
    private readonly double* tolerances;
    private readonly double* limitsOnMesh;
    private readonly double* longestShares;
    private readonly double* addedRoundings;
    private readonly double* coarsenesses;
    private readonly double* highestRipples;
    private readonly double* stepsTaken;
    private readonly double* stopsPassed;
    private readonly double* reached;

    private SetBatch batch = null!;
    private SeriesSampler? sampler;

    public VaryingTransfer(SweepProgram sweep, Frame frame, VaryingPlan[] plans, IntegrationLog log)
    {
        (this.frame, this.plans, this.log) = (frame, plans, log);
        program = sweep.Trajectory!;
        steps = (VaryingRoutines)program.Stepping;
        transfer = new LaneTransfer(sweep, frame, log);
        memory = Array.ConvertAll(steps.Memory, slot => slot.Index);
        isStiff = steps.IsStiff;
        tolerances = frame.AddressOf(steps.Stepper.Controller.Tolerance);
        limitsOnMesh = frame.AddressOf(steps.Stepper.Controller.LimitOnMesh);
        longestShares = frame.AddressOf(steps.Stepper.Controller.LongestShare);
        addedRoundings = frame.AddressOf(steps.Stepper.AddedRounding);
        coarsenesses = frame.AddressOf((Slot)program.Timetable.Coarseness);
        highestRipples = frame.AddressOf((Slot)program.Timetable.HighestRipple);
        stepsTaken = frame.AddressOf(steps.Stepper.Steps);
        stopsPassed = frame.AddressOf(steps.Stepper.StopsPassed);
        reached = frame.AddressOf(program.Timetable.Time);
    }

    public void Begin(SetBatch sets, SeriesSampler? itsSampler) => (batch, sampler) = (sets, itsSampler);

    public void Load(int lane, VaryingPlan plan)
    {
        Trajectory trajectory = transfer.Trajectories[lane] = plan.Trajectory;
        trajectory.Interruption = Interruption.None;
        transfer.Load(batch, plan.Set, lane);
        Accuracy accuracy = plan.Accuracy;
        tolerances[lane] = isStiff ? accuracy.StiffTolerance : accuracy.Tolerance;
        limitsOnMesh[lane] = accuracy.Leniency * accuracy.Leniency;
        longestShares[lane] = plan.LongestShare;
        addedRoundings[lane] = accuracy.AddedRounding;
        coarsenesses[lane] = accuracy.Coarseness;
        highestRipples[lane] = accuracy.HighestRipple;
        if (plan.Resumes)
        {
            Resume(lane, plan.Set, trajectory);
            return;
        }

        if (plan.IsScout)
        {
            plan.Mesh.Begin(plan.Start);
        }

        trajectory.States.Clear();
        sampler?.Begin(lane, batch, plan.Set, trajectory);
    }

    /// <param name="lanes">The lanes whose trajectories have ended.</param>
    /// <param name="interrupted">Those of them that were given up, or go on with the stiff method.</param>
    public void Unload(int lanes, int interrupted)
    {
        int pausing = 0;
        foreach (int lane in new LaneSet(interrupted))
        {
            bool pauses = plans[lane].Trajectory.Interruption is Interruption.TurnedStiff or Interruption.DueForStiff;
            pausing |= pauses ? 1 << lane : 0;
        }

        if (pausing != lanes)
        {
            sampler?.End(lanes & ~pausing);
            transfer.Unload(lanes & ~pausing);
        }

        if (batch.KeepsStates)
        {
            RecordRanges(lanes, program.Model.MovingStates);
        }

        foreach (int lane in new LaneSet(lanes))
        {
            TakeProgress(lane, plans[lane]);
        }

        foreach (int lane in new LaneSet(interrupted))
        {
            plans[lane].Trajectory.Status = RowStatus.Diverged;
        }

        foreach (int lane in new LaneSet(pausing))
        {
            Pause(lane);
        }
    }

    public void RecordRanges(int lanes, Slot[] states)
    {
        foreach (int lane in new LaneSet(lanes))
        {
            StateLog.Record(plans[lane].Trajectory.States, Inspection.Ranges, frame, states, lane);
        }
    }

    private void TakeProgress(int lane, VaryingPlan plan)
    {
        Trajectory trajectory = plan.Trajectory;
        (trajectory.Steps, trajectory.Stops, trajectory.EndTime) = (stepsTaken[lane], stopsPassed[lane], reached[lane]);
        log.SetSteps += double.ConvertToIntegerNative<long>(trajectory.Steps);
        for (int i = 0; i < program.SensitiveAreas.Length; i++)
        {
            trajectory.SensitiveAreas[i] = frame[program.SensitiveAreas[i]][lane];
        }

        if (batch.KeepsStates || plan.KeepsLastPoint)
        {
            RecordLastPoint(lane, trajectory);
        }
    }

    private void Pause(int lane)
    {
        Handover handover = plans[lane].Handover ??= new Handover(memory.Length);
        frame.ReadLane(lane, memory, handover.Memory);
        sampler?.Pause(lane, handover.Tracks);
    }

    private void Resume(int lane, int set, Trajectory trajectory)
    {
        Handover handover = plans[lane].Handover!;
        frame.WriteLane(lane, memory, handover.Memory);
        sampler?.Begin(lane, batch, set, trajectory, handover.Tracks);

        // Its steps so far are counted again when it ends.
        log.SetSteps -= (long)trajectory.Steps;
    }

    private void RecordLastPoint(int lane, Trajectory trajectory)
    {
        steps.LastPoint.Fill.Run(frame);
        trajectory.LastPoint = Array.ConvertAll(steps.LastPoint.Slots, slot => frame[slot][lane]);
    }
}
