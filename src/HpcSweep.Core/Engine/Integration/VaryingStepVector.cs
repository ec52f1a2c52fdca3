using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>One vector whose lanes vary their steps: fills its lanes, and attends to those that wait.</summary>
internal sealed class VaryingStepVector
{
    // What it costs to attend to a vector, however many of its lanes need it. Locating a mark costs some steps more.
    private const double OperationsToAttend = 1200;
    private const double StepsToLocate = 2;

    private readonly TrajectoryProgram program;
    private readonly VaryingSteps steps;
    private readonly VaryingStepper stepper;
    private readonly Frame frame;
    private readonly VaryingTransfer transfer;
    private readonly EventLocator locator;
    private readonly (SeriesSampler? WithoutSeries, SeriesSampler? WithSeries) samplers;
    private readonly LaneProgress[] progress;
    private readonly int idleStepsWorthAttending;

    private VaryingWork work;
    private int active;
    private int idleSteps;

    public VaryingStepVector(SweepProgram sweep, Frame frame, IntegrationLog log)
    {
        this.frame = frame;
        program = sweep.Trajectory!;
        steps = (VaryingSteps)program.Stepping;
        stepper = steps.Stepper;
        transfer = new VaryingTransfer(sweep, frame, log);
        progress = transfer.Progress;
        double stepsToAttend = Math.Min(OperationsToAttend / steps.OperationsPerStep, 3);
        stepsToAttend = Math.Max(stepsToAttend, program.Narrow is null ? 0 : StepsToLocate);
        idleStepsWorthAttending = (int)Math.Ceiling(stepsToAttend * progress.Length);
        locator = new EventLocator(program, frame);
        samplers = SeriesSampler.For(sweep, frame);
    }

    public bool IsBusy => active != 0;

    public void Begin(VaryingWork given)
    {
        work = given;
        SetActive(0);
        locator.Sampler = work.WithSeries ? samplers.WithSeries : samplers.WithoutSeries;
        locator.Sampler?.Clear();
        transfer.Begin(work, locator.Sampler);
    }

    /// <summary>Gives the free lanes the next of the waiting sets, and removes those from the list.</summary>
    public void Refill(ref ReadOnlySpan<int> queue)
    {
        int all = (1 << progress.Length) - 1;
        while (active != all && !queue.IsEmpty)
        {
            (int loaded, int starting) = (0, 0);
            foreach (int lane in new LaneSet(all & ~active))
            {
                if (!queue.IsEmpty)
                {
                    transfer.Load(lane, queue[0]);
                    loaded |= 1 << lane;
                    starting |= work.Plans[queue[0]].Resumes ? 0 : 1 << lane;
                    queue = queue[1..];
                }
            }

            SetActive(active | loaded);

            // Even if every new lane resumes, this gives them the values that are lifted out of the kernel.
            locator.Start(starting);
            frame.SetLanes(program.Locating.Moving, starting);
            steps.FirstStep.Run(frame);
            UnloadEnded();
        }
    }

    /// <summary>Deals with the step that the kernel has just tried, and tells whether any lane may be free.</summary>
    public bool AfterStep(CancellationToken cancellation)
    {
        if (work.Batch.KeepsStates)
        {
            transfer.RecordRanges(active, steps.MovingOrigin);
        }

        int needy = frame.Lanes(stepper.NeedsEngine);
        if (needy == 0 && locator.Sampler is null)
        {
            return false;
        }

        int waiting = frame.Lanes(stepper.IsWaiting);
        idleSteps += int.PopCount(waiting);
        int attended = waiting == active || idleSteps >= idleStepsWorthAttending ? waiting : 0;
        int abandoned = Inspect((needy & ~waiting) | attended, attended);
        bool hasDenseOutput = locator.Sampler is not null && SampleSeries(attended);
        if ((attended | abandoned) == 0)
        {
            return false;
        }

        frame.SetLanes(program.Locating.Active, active & ~abandoned);
        if ((attended & ~abandoned) != 0)
        {
            Attend(attended & ~abandoned, hasDenseOutput, cancellation);
        }

        UnloadEnded();
        return true;
    }

    // Tells whether any point lay in the step, so that its dense output has been prepared.
    private bool SampleSeries(int attended)
    {
        foreach (int lane in new LaneSet(active))
        {
            Slot reached = (attended >> lane & 1) == 0 ? program.Timetable.Time : stepper.EndTime;
            if (locator.Sampler!.NextTime(lane) < frame[reached][lane])
            {
                steps.DenseOutput.Run(frame);
                locator.Sampler.CatchUp(includingNow: false);
                return true;
            }
        }

        return false;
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
    }

    // Gives the lanes that are to be given up.
    private int Inspect(int lanes, int attended)
    {
        int failed = lanes == 0 ? 0 : frame.Lanes(stepper.HasFailed);
        int abandoned = 0;
        foreach (int lane in new LaneSet(lanes))
        {
            double taken = frame[stepper.Steps][lane] + (attended >> lane & 1);
            Interruption interruption = (failed >> lane & 1) == 0 ? Judge(lane, taken) : Interruption.Stalled;
            transfer.Trajectories[lane].Interruption = interruption;
            abandoned |= interruption == Interruption.None ? 0 : 1 << lane;
        }

        return abandoned;
    }

    private Interruption Judge(int lane, double taken)
    {
        if (progress[lane].IsDueForStiff(taken, frame[program.Timetable.Time][lane]))
        {
            return Interruption.DueForStiff;
        }

        double time = frame[stepper.EndTime][lane];
        if (time >= frame[program.Timetable.NextStop][lane])
        {
            progress[lane].PassStop();
        }

        if (taken < progress[lane].NextInspection)
        {
            return Interruption.None;
        }

        Outlook outlook = progress[lane].Look(taken, time, frame[stepper.Length][lane]);
        if (progress[lane].NeedsStiffness(outlook) && steps.Stiffness is var (test, measure))
        {
            measure.Run(frame);
            outlook = outlook with { Stiffness = frame[test.Stiffness][lane], Change = frame[test.Change][lane] };
        }

        transfer.Trajectories[lane].Outlook = outlook;
        Interruption interruption = progress[lane].Judge(outlook);
        frame[stepper.StepsToInspection][lane] = progress[lane].NextInspection;
        return interruption;
    }

    private void UnloadEnded()
    {
        int ended = active & ~frame.Lanes(program.Locating.Active);
        if (ended != 0)
        {
            active &= ~ended;
            transfer.Unload(ended);
        }
    }

    private void SetActive(int lanes)
    {
        active = lanes;
        frame.SetLanes(program.Locating.Active, lanes);
    }
}
