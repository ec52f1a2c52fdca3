using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>One vector of a bundle: loads its sets, knows when they need attention, and takes their runs out.</summary>
internal sealed class FixedLanes
{
    private readonly SweepProgram sweep;
    private readonly TrajectoryProgram program;
    private readonly Frame frame;
    private readonly EventLocator locator;
    private readonly Samplers samplers;
    private readonly FixedRoutines steps;
    private readonly LaneTransfer transfer;
    private readonly Trajectory[] trajectories;
    private readonly TimeGrid[] grids;
    private readonly long[] stopSteps;
    private readonly double[] ends;
    private readonly ErrorWatch watch;
    private bool watchesErrors;
    private int filled;
    private int active;

    public FixedLanes(SweepProgram sweep, Frame frame, Samplers samplers, IntegrationLog log)
    {
        this.sweep = sweep;
        this.frame = frame;
        program = sweep.Trajectory!;
        int lanes = sweep.Layout.Vector.Lanes;
        locator = new EventLocator(program, frame);
        this.samplers = samplers;
        steps = (FixedRoutines)program.Stepping;
        transfer = new LaneTransfer(sweep, frame, log);
        trajectories = transfer.Trajectories;
        grids = new TimeGrid[lanes];
        stopSteps = new long[lanes];
        ends = new double[lanes];
        watch = new ErrorWatch(program, frame);
    }

    /// <summary>The next step after which some lane has a stop or a point of the series behind it.</summary>
    public long DueStep { get; private set; }

    public int ActiveCount => int.PopCount(active);

    public bool HasTinyState { get; private set; }

    public void Begin(SetBatch batch, ReadOnlySpan<int> sets, TrajectoryTable into, TrajectoryPlan plan)
    {
        HasTinyState = false;
        watchesErrors = plan.Inspection == Inspection.Errors;
        filled = (1 << sets.Length) - 1;
        if (sets.IsEmpty)
        {
            frame.SetLanes(program.Locating.Active, 0);
            Reschedule(0);
            return;
        }

        locator.Half = plan.HalvesPieces ? steps.Half : null;
        locator.Sampler = samplers.For(plan.WithSeries);
        locator.Sampler?.Clear();
        transfer.Load(batch, sets);
        frame[program.Timetable.Divisions].Fill(plan.Divisions);
        (double[] starts, double[] wholeSteps) =
            (batch.Settings[sweep.Times!.Start], batch.Settings[sweep.Times.WholeStep]);
        for (int lane = 0; lane < sets.Length; lane++)
        {
            int set = sets[lane];
            Trajectory trajectory = trajectories[lane] = into[set];
            trajectory.States.Clear();
            grids[lane] = new TimeGrid(starts[set], wholeSteps[set] / plan.Divisions);
            ends[lane] = batch.Settings[sweep.Times.End][set];
            locator.Sampler?.Begin(lane, batch, set, trajectory);
        }

        frame.SetLanes(program.Locating.Active, filled);
        locator.Start(filled);
        Reschedule(filled);
    }

    public void KeepOrigin() => steps.KeepOrigin.Run(frame);

    /// <summary>Deals with whatever happened in the step that the kernel has just taken.</summary>
    public void Attend(long step, CancellationToken cancellation)
    {
        int lanes = steps.Interrupt is null ? 0 : frame.Lanes(steps.Interrupt);
        if (lanes == 0 && step < DueStep)
        {
            return;
        }

        int ending = 0;
        Span<double> stops = frame[program.Timetable.NextStop];
        foreach (int lane in new LaneSet(active))
        {
            int due = stopSteps[lane] <= step ? 1 << lane : 0;
            lanes |= due;
            ending |= stops[lane] >= ends[lane] ? due : 0;
        }

        if (watchesErrors)
        {
            watch.WatchEnds(step, ending);
        }

        Retake(step, lanes, cancellation);
        Reschedule(lanes);
        if (watchesErrors)
        {
            watch.WatchNewPieces(step, lanes & active);
        }
    }

    public void CheckStates()
    {
        steps.CheckStates.Run(frame);
        HasTinyState = (frame.Lanes(steps.HasTinyState) & filled) != 0;
        if (frame.Lanes(program.Locating.Active) != active)
        {
            Reschedule(0);
        }
    }

    public void FlushTiny()
    {
        if (HasTinyState)
        {
            steps.FlushTiny.Run(frame);
        }
    }

    /// <summary>Looks at the lanes as the plan asks, and gives the next step at which to do so.</summary>
    public long Inspect(long step, TrajectoryPlan plan)
    {
        if (plan.Inspection == Inspection.Errors)
        {
            return watch.Prepare(step);
        }

        if (step > 0 && active != 0)
        {
            Retake(step, lanes: 0, CancellationToken.None);
            steps.Measure.Run(frame);
        }

        foreach (int lane in new LaneSet(active))
        {
            StateLog.Record(trajectories[lane].States, plan.Inspection, frame, program.Model.MovingStates, lane);
        }

        return StateLog.NextStep(plan, step);
    }

    public void End()
    {
        if (filled != 0)
        {
            locator.Sampler?.End(filled);
            transfer.Unload(filled);
        }

        int jumpedBarriers = frame.Lanes(steps.HasJumpedBarrier);
        foreach (int lane in new LaneSet(filled))
        {
            trajectories[lane].WatchedError = watch.ErrorOf(lane);
            trajectories[lane].HasJumpedBarrier = (jumpedBarriers & (1 << lane)) != 0;
        }
    }

    private void Retake(long step, int lanes, CancellationToken cancellation)
    {
        frame[program.Timetable.StepIndex].Fill(step);
        locator.Locate(lanes, searching: lanes, cancellation);
    }

    private void Reschedule(int lanesThatMoved)
    {
        active = frame.Lanes(program.Locating.Active);
        Span<double> stops = frame[program.Timetable.NextStop];
        int last = -1;
        foreach (int lane in new LaneSet(lanesThatMoved & active))
        {
            // In most sweeps all sets have the same times.
            bool isLikeLast = last >= 0 && stops[lane] == stops[last] && grids[lane] == grids[last];
            stopSteps[lane] = isLikeLast ? stopSteps[last] : grids[lane].StepsToReach(stops[lane]);
            last = lane;
        }

        DueStep = TimeGrid.Never;
        foreach (int lane in new LaneSet(active))
        {
            long sampleStep = locator.Sampler is { } series ? grids[lane].StepsToReach(series.NextTime(lane)) : DueStep;
            DueStep = Math.Min(DueStep, Math.Min(stopSteps[lane], sampleStep));
        }
    }
}
