using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>One vector of a bundle: loads its sets, knows when they need attention, and takes their runs out.</summary>
internal sealed class FixedStepVector
{
    private readonly SweepProgram sweep;
    private readonly TrajectoryProgram program;
    private readonly Frame frame;
    private readonly EventLocator locator;
    private readonly SeriesSampler? sampler;
    private readonly Trajectory[] trajectories;
    private readonly StepGrid[] grids;
    private readonly long[] stopSteps;
    private int filled;
    private int active;

    public FixedStepVector(SweepProgram sweep, Frame frame)
    {
        this.sweep = sweep;
        this.frame = frame;
        program = sweep.Trajectory!;
        int lanes = sweep.Layout.Vector.Lanes;
        locator = new EventLocator(program, frame);
        sampler =
            program.Series is { } series ? new SeriesSampler(program, series, sweep.Times!, frame, lanes) : null;
        trajectories = new Trajectory[lanes];
        grids = new StepGrid[lanes];
        stopSteps = new long[lanes];
    }

    /// <summary>The next step after which some lane has a stop or a point of the series behind it.</summary>
    public long DueStep { get; private set; }

    public int ActiveCount => int.PopCount(active);

    public void Begin(SetBatch batch, ReadOnlySpan<int> sets, TrajectoryTable into, TrajectoryPlan plan)
    {
        filled = (1 << sets.Length) - 1;
        if (sets.IsEmpty)
        {
            frame.SetLanes(program.Locating.Active, 0);
            Reschedule(0);
            return;
        }

        locator.HalvesPieces = plan.HalvesPieces;
        locator.Sampler = plan.WithSeries ? sampler : null;
        locator.Sampler?.Clear();
        LoadInputs(batch, sets);
        frame[program.Timetable.Divisions].Fill(plan.Divisions);
        for (int lane = 0; lane < sets.Length; lane++)
        {
            int set = sets[lane];
            trajectories[lane] = into[set];
            trajectories[lane].States.Clear();
            double step = batch.Settings[sweep.Times!.WholeStep][set] / plan.Divisions;
            grids[lane] = new StepGrid(batch.Settings[sweep.Times.Start][set], step);
            locator.Sampler?.Begin(lane, batch, set, trajectories[lane].Series!);
        }

        locator.Start(filled);
        Reschedule(filled);
    }

    public void KeepOrigin() => program.KeepOrigin.Run(frame);

    /// <summary>Deals with whatever happened in the step that the kernel has just taken.</summary>
    public void Attend(long step, CancellationToken cancellation)
    {
        int lanes = program.Interrupt is null ? 0 : frame.Lanes(program.Interrupt);
        if (lanes == 0 && step < DueStep)
        {
            return;
        }

        foreach (int lane in new LaneSet(active))
        {
            lanes |= stopSteps[lane] <= step ? 1 << lane : 0;
        }

        locator.Retake(step, lanes, cancellation);
        Reschedule(lanes);
    }

    public void CheckStates()
    {
        program.CheckStates.Run(frame);
        if (frame.Lanes(program.Locating.Active) != active)
        {
            Reschedule(0);
        }
    }

    public void Inspect(long step, Inspection inspection)
    {
        if (step > 0 && active != 0)
        {
            locator.Retake(step, lanes: 0, CancellationToken.None);
            program.Measure.Run(frame);
        }

        foreach (int lane in new LaneSet(active))
        {
            StateLog.Record(trajectories[lane].States, inspection, frame, program.Model.MovingStates, lane);
        }
    }

    public void End(bool[] eventsFired)
    {
        if (filled == 0)
        {
            return;
        }

        program.Conclude.Run(frame);
        int diverged = frame.Lanes(program.Locating.HasDiverged);
        int stuck = frame.Lanes(program.Events.IsStuck);
        int withShortPiece = frame.Lanes(program.Locating.HasShortPiece);
        foreach (int lane in new LaneSet(filled))
        {
            int bit = 1 << lane;
            trajectories[lane].Status = (diverged & bit) != 0 ? RowStatus.Diverged : RowStatus.Ok;
            trajectories[lane].Status = (stuck & bit) != 0 ? RowStatus.Stuck : trajectories[lane].Status;
            trajectories[lane].HasShortPiece = (withShortPiece & bit) != 0;
            TakeReadings(trajectories[lane], lane);
            for (int i = 0; i < eventsFired.Length; i++)
            {
                eventsFired[i] |= double.IsFinite(frame[program.Model.EventTimes.GetAt(i).Value][lane]);
            }
        }
    }

    // Spare lanes repeat the last set, so that they compute nothing slow or strange.
    private void LoadInputs(SetBatch batch, ReadOnlySpan<int> sets)
    {
        for (int input = 0; input < batch.Inputs.Length; input++)
        {
            Span<double> values = frame[sweep.Inputs.Slots[input]];
            for (int lane = 0; lane < values.Length; lane++)
            {
                values[lane] = batch.Inputs[input][sets[Math.Min(lane, sets.Length - 1)]];
            }
        }
    }

    private void TakeReadings(Trajectory trajectory, int lane)
    {
        for (int i = 0; i < program.Readings.Length; i++)
        {
            trajectory.Readings[i] = frame[program.Readings[i].Value][lane];
            trajectory.Scales[i] = frame[program.Readings[i].Scale][lane];
        }
    }

    private void Reschedule(int lanesThatMoved)
    {
        active = frame.Lanes(program.Locating.Active);
        foreach (int lane in new LaneSet(lanesThatMoved & active))
        {
            stopSteps[lane] = grids[lane].StepsToReach(frame[program.Locating.NextStop][lane]);
        }

        DueStep = StepGrid.Never;
        foreach (int lane in new LaneSet(active))
        {
            long sampleStep = locator.Sampler is { } series ? grids[lane].StepsToReach(series.NextTime(lane)) : DueStep;
            DueStep = Math.Min(DueStep, Math.Min(stopSteps[lane], sampleStep));
        }
    }
}
