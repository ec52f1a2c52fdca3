using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Moves trajectories with varying steps into the lanes of one vector and out, whole or part-way.</summary>
internal sealed class VaryingTransfer
{
    private readonly SweepProgram sweep;
    private readonly TrajectoryProgram program;
    private readonly VaryingSteps steps;
    private readonly VaryingStepper stepper;
    private readonly Frame frame;
    private readonly IntegrationLog log;
    private readonly LaneTransfer transfer;
    private readonly int[] memory;

    private VaryingWork work;
    private SeriesSampler? sampler;

    public VaryingTransfer(SweepProgram sweep, Frame frame, IntegrationLog log)
    {
        this.sweep = sweep;
        this.frame = frame;
        this.log = log;
        program = sweep.Trajectory!;
        steps = (VaryingSteps)program.Stepping;
        stepper = steps.Stepper;
        transfer = new LaneTransfer(sweep, frame, log);
        memory = Array.ConvertAll(steps.Memory, slot => slot.Index);
        Progress = new LaneProgress[sweep.Layout.Vector.Lanes];
    }

    /// <inheritdoc cref="LaneTransfer.Trajectories"/>
    public Trajectory[] Trajectories => transfer.Trajectories;

    public LaneProgress[] Progress { get; }

    public void Begin(VaryingWork given, SeriesSampler? itsSampler) => (work, sampler) = (given, itsSampler);

    public void Load(int lane, int set)
    {
        VaryingPlan plan = work.Plans[set];
        Trajectory trajectory = Trajectories[lane] = work.Into[set];
        trajectory.Interruption = Interruption.None;
        Progress[lane] = new LaneProgress(plan, work.Batch.Settings[sweep.Times!.End][set]);
        transfer.Load(work.Batch, set, lane);
        frame[stepper.Controller.Tolerance][lane] = plan.Tolerance;
        frame[stepper.Controller.LongestShare][lane] = plan.LongestShare;
        frame[stepper.AddedRounding][lane] = plan.AddedRounding;
        frame[(Slot)program.Timetable.Coarseness][lane] = plan.Coarseness;
        frame[(Slot)program.Timetable.HighestRipple][lane] = plan.HighestRipple;
        frame[stepper.StepsToInspection][lane] = Progress[lane].NextInspection;
        frame[stepper.TimeOfInspection][lane] = plan.StiffFrom;
        if (plan.Resumes)
        {
            Resume(lane, set, trajectory);
            return;
        }

        trajectory.States.Clear();
        sampler?.Begin(lane, work.Batch, set, trajectory);
    }

    public void Unload(int lanes)
    {
        transfer.Unload(lanes);
        if (work.Batch.KeepsStates)
        {
            RecordRanges(lanes, program.Model.MovingStates);
            RecordLastPoints(lanes);
        }

        foreach (int lane in new LaneSet(lanes))
        {
            Trajectory trajectory = Trajectories[lane];
            trajectory.Status = trajectory.Interruption == Interruption.None ? trajectory.Status : RowStatus.Diverged;
            trajectory.Steps = frame[stepper.Steps][lane];
            trajectory.EndTime = frame[program.Timetable.Time][lane];
            for (int i = 0; i < program.SensitiveAreas.Length; i++)
            {
                trajectory.SensitiveAreas[i] = frame[program.SensitiveAreas[i]][lane];
            }

            if (trajectory.Interruption is Interruption.TurnedStiff or Interruption.DueForStiff)
            {
                Pause(lane, trajectory);
            }

            sampler?.End(lane);
            log.SetSteps += (long)trajectory.Steps;
        }
    }

    public void RecordRanges(int lanes, Slot[] states)
    {
        foreach (int lane in new LaneSet(lanes))
        {
            StateLog.Record(Trajectories[lane].States, Inspection.Ranges, frame, states, lane);
        }
    }

    private void Pause(int lane, Trajectory trajectory)
    {
        Handover handover = trajectory.Handover ??= new Handover(memory.Length);
        frame.ReadLane(lane, memory, handover.Memory);
        handover.StepsForStops = Progress[lane].StepsForStops;
        sampler?.Pause(lane, handover.Tracks);
    }

    private void Resume(int lane, int set, Trajectory trajectory)
    {
        Handover handover = trajectory.Handover!;
        frame.WriteLane(lane, memory, handover.Memory);
        Progress[lane].StepsForStops = handover.StepsForStops;
        sampler?.Begin(lane, work.Batch, set, trajectory, handover.Tracks);

        // Its steps so far are counted again when it ends.
        log.SetSteps -= (long)trajectory.Steps;
    }

    private void RecordLastPoints(int lanes)
    {
        steps.LastPoint.Fill.Run(frame);
        foreach (int lane in new LaneSet(lanes))
        {
            Trajectories[lane].LastPoint = Array.ConvertAll(steps.LastPoint.Slots, slot => frame[slot][lane]);
        }
    }
}
