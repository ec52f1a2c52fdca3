using HpcSweep.Compiler;
using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>
/// Takes one set from its scout to a verdict: it judges each trajectory that ends, and plans the next. It then serves
/// another set, so that the few that are in use stay in the cache.
/// </summary>
internal sealed class SetRefinement
{
    // The scout, and two replays to compare, must all fit in the steps that are allowed.
    private const double LeastRoomToRefine = 4;

    // Following a mode takes a step for each radian.
    private const double RadiansToFollowAtOnce = 1e4;

    // A long scout that was further out on its way than so many tolerances may have agreed at the end by luck. Its
    // set then needs a third trajectory. Forcing can magnify an error for ever, whereas a stiff model that nothing
    // forces mostly settles, and forgets it.
    private const double MostOffCourseIfForced = 1;
    private const double MostOffCourse = 5;
    private const double MostOffCourseIfSettling = 100;

    // So many switches in time may force a model as a wave does, like school terms.
    private const double StopsToForce = 6;

    // Two trajectories that left an unstable state at about the same time end within this share of each other.
    private const double SameDeparture = 3e-3;
    private const double NegligibleState = 1e-9;

    private readonly SweepProgram program;
    private readonly ToleranceLadder ladder;
    private readonly Lazy<StiffCost?> stiffCost;
    private readonly TrajectoryTable trial;
    private readonly Convergence convergence = new(stateCount: 0);
    private readonly double tolerance;

    private SetBatch batch = null!;
    private Demand demand = null!;
    private int levelOfScout;
    private int level;
    private bool wantedStiff;
    private bool hasTightened;
    private bool erasesMode;

    public SetRefinement(SweepProgram program, ToleranceLadder ladder, Lazy<StiffCost?> stiffCost)
    {
        (this.program, this.ladder, this.stiffCost) = (program, ladder, stiffCost);
        trial = new TrajectoryTable(program, capacity: 1);
        tolerance = program.Sweep.Time!.Tolerance;
        Plan = new VaryingPlan { Trajectory = trial[0], Accuracy = ladder[0] };
    }

    /// <summary>The plan of the next trajectory.</summary>
    public VaryingPlan Plan { get; }

    /// <summary>Whether the trajectory in hand is with the stiff method.</summary>
    public bool IsWithStiff => Plan.Method.HasSwitched || program.Method == Integration.Stiff;

    private bool UsesStiff => Plan.Method.UsesStiff || program.Method == Integration.Stiff;

    // Its steps are kept short enough for a lasting mode that a scout had stepped over.
    private bool FollowsMode => Plan.KeepsLastPoint;

    private double MostForcedSteps => Plan.MostSteps * ladder[levelOfScout].Coarseness / LeastRoomToRefine;

    public void Begin(SetBatch sets, int set, Demand wanted, double mostSteps)
    {
        (batch, demand, Plan.Set) = (sets, wanted, set);
        levelOfScout = Math.Min(sets.FirstLevel(set), ladder.Count - 2);
        (wantedStiff, hasTightened, erasesMode, Plan.KeepsLastPoint) = (false, false, false, false);
        (Plan.Start, Plan.End) = (sets.Settings[program.Times!.Start][set], sets.Settings[program.Times.End][set]);
        Plan.MostSteps = Math.Min(sets.Settings[program.Times.MostSteps][set], mostSteps);
        Plan.LongestShare = 1 / Math.Min(ladder.FewestSteps, MostForcedSteps);
        Plan.Method.Begin(program);
        ScoutAfresh();
    }

    /// <summary>Takes in the trajectory that has ended. If that settles the set, its batch has the results.</summary>
    public bool IsSettled() =>
        !(Plan.Trajectory.Interruption != Interruption.None && ChangesMethod())
        && !(Plan.Mesh.HidesMode && ScoutsAgainForMode())
        && IsFinest();

    private static double GapAtEnd(Trajectory a, Trajectory b)
    {
        (double[] ours, double[] theirs) = (a.LastPoint[1..], b.LastPoint[1..]);
        double floor = NegligibleState * ours.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        return ours.Zip(theirs, (x, y) => Math.Abs(x - y) / Math.Max(floor, Math.Max(Math.Abs(x), Math.Abs(y))))
            .Aggregate(0.0, double.MaxNumber);
    }

    private void ScoutAfresh()
    {
        (level, Plan.IsScout, Plan.Accuracy) = (levelOfScout, true, ladder[levelOfScout]);
        Plan.Checkpoints.BeginScout();
        convergence.Begin(tolerance, demand);
    }

    private bool ChangesMethod()
    {
        (MethodChoice method, Trajectory latest) = (Plan.Method, Plan.Trajectory);
        switch (latest.Interruption)
        {
            case Interruption.DueForStiff:
                method.HandOver(latest);
                return true;
            case Interruption.TurnedStiff:
                wantedStiff |= stiffCost.Value is null;
                if (!method.Decide(latest, stiffCost.Value, Plan.IsScout, Plan.MostSteps))
                {
                    ScoutAfresh();
                }

                return true;
            case Interruption.OutOfSteps when method.HasSwitched && method.StepsOnTrial < Plan.MostSteps:
                method.StayExplicit();
                ScoutAfresh();
                return true;
            default:
                return false;
        }
    }

    private bool ScoutsAgainForMode()
    {
        if (!Plan.IsScout || !Plan.Trajectory.HasValues)
        {
            return false;
        }

        // A tighter scout follows a dying swing until less is left of it. It also shows whether a mode that would be
        // costly to follow is real, or came from a loose scout that strayed, as to a negative concentration.
        double radians = Plan.Mesh.HiddenRate * Plan.Duration;
        bool tightens = radians is 0 or > RadiansToFollowAtOnce && !hasTightened && levelOfScout < ladder.Count - 2;
        erasesMode = !tightens && radians > MostForcedSteps;
        if (tightens)
        {
            (levelOfScout, hasTightened) = (levelOfScout + 1, true);
        }
        else if (radians > 0 && !erasesMode)
        {
            // The limit holds from the start, since a mode grows from what its decay has left of it.
            (Plan.LongestShare, Plan.KeepsLastPoint) = (Math.Min(Plan.LongestShare, 1 / radians), true);
        }
        else
        {
            return false;
        }

        Plan.Method.Begin(program);
        ScoutAfresh();
        return true;
    }

    private bool IsFinest()
    {
        Trajectory latest = Plan.Trajectory;
        bool isOutOfSteps = latest.Interruption == Interruption.OutOfSteps;
        bool isLast = level == ladder.Count - 1;

        // The last tolerance is so near rounding that a stall there says nothing of the model.
        bool keepsCoarser = isOutOfSteps || (isLast && latest.Interruption == Interruption.Stalled);
        bool agrees = false;
        if (!keepsCoarser || Plan.IsScout)
        {
            agrees = Agrees(Plan.IsScout ? null : batch.Trajectories[Plan.Set], latest, isLast);
            agrees |= demand.IsUnchecked && latest.HasValues;
            batch.Trajectories.Swap(Plan.Set, trial, 0);
            Plan.Trajectory = trial[0];
        }

        if (!agrees && !isOutOfSteps && !convergence.HasFailed && !isLast)
        {
            Refine(latest);
            return false;
        }

        wantedStiff |= isOutOfSteps && !UsesStiff && Plan.Method.LooksStiff;
        RefinementLimit limit = isLast ? RefinementLimit.Tolerance : RefinementLimit.None;
        bool lacksSteps = isOutOfSteps || (erasesMode && latest.HasValues);
        Finish(agrees && !erasesMode, lacksSteps ? RefinementLimit.Steps : limit);
        return true;
    }

    private bool Agrees(Trajectory? coarser, Trajectory latest, bool isLast)
    {
        convergence.Expected =
            UsesStiff || !ladder.IsSmooth ? RefinementGain.OfLowOrderReplay : RefinementGain.OfExplicitReplay;
        if (!convergence.Agrees(coarser, latest, isLast) || MayAgreeByLuck(latest, isLast))
        {
            return false;
        }

        // The outputs alone may agree though rounding decided when both left, as the heights of a limit cycle do.
        double apart = FollowsMode ? GapAtEnd(coarser!, latest) : 0;
        if (apart > Math.Max(SameDeparture, convergence.Expected.Allowance * tolerance))
        {
            convergence.Doubt(apart);
            return false;
        }

        return true;
    }

    private bool MayAgreeByLuck(Trajectory latest, bool isLast)
    {
        // Where rounding decides the way, replays stay apart on it or stop gaining, and now and then meet at the end.
        if (level > levelOfScout + 1)
        {
            bool isApart = Plan.Checkpoints.Gap > convergence.Expected.Allowance * tolerance;
            return (isApart || convergence.HadStalled) && !convergence.AgreesWithoutGain();
        }

        bool isForced = program.Trajectory!.Smoothness.HasWaves || latest.Stops >= StopsToForce;
        double ifUnforced = UsesStiff ? MostOffCourseIfSettling : MostOffCourse;
        double mostOffCourse = isForced ? MostOffCourseIfForced : ifUnforced;
        return !isLast && !(Plan.Checkpoints.Gap <= mostOffCourse * tolerance);
    }

    // The steps that led into a failure are no guide, so the next level then scouts its own.
    private void Refine(Trajectory coarser)
    {
        Plan.Accuracy = ladder[++level];
        Plan.IsScout = !coarser.HasValues;
        Plan.Method.BeginTrajectory(coarser.Steps);
        if (Plan.IsScout)
        {
            levelOfScout = level;
            Plan.Checkpoints.BeginScout();
        }
        else
        {
            Plan.Mesh.Halve();
            Plan.Checkpoints.BeginReplay();
        }
    }

    private void Finish(bool agrees, RefinementLimit limit)
    {
        int set = Plan.Set;
        Trajectory kept = batch.Trajectories[set];
        batch.Status[set] = kept.HasValues && !agrees ? RowStatus.Inexact : kept.Status;
        batch.StepUsed[set] = kept.Steps > 0 ? (kept.EndTime - Plan.Start) / kept.Steps : Plan.Duration;
        batch.StepError[set] = convergence.Error;
        batch.Refined[set] = new Refined(level, limit, UsesStiff, wantedStiff);
    }
}
