using HpcSweep.Compiler;
using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>What an explicit trajectory's last inspection showed of the way ahead.</summary>
/// <param name="Taken">The steps so far.</param>
/// <param name="Ahead">The steps to the end, if they stay as long as the last.</param>
/// <param name="Fewest">The steps to the end, if they are as long as its plan allows.</param>
internal record struct Outlook(double Taken, double Ahead, double Fewest)
{
    /// <summary>The last step times the model's fastest rate; 0 if it was not measured.</summary>
    public double Stiffness { get; set; }

    /// <summary>The largest relative change of a state in that step.</summary>
    public double Change { get; set; }
}

/// <summary>What the stiff method costs, in steps of the explicit one.</summary>
/// <param name="OfStep">One of its steps.</param>
/// <param name="OfChange">Changing to it at all.</param>
internal readonly record struct StiffCost(double OfStep, double OfChange)
{
    /// <summary>
    /// The cost before the method is compiled. For a large model, compiling takes as long as thousands of steps, so it
    /// is not worth finding the true cost to save fewer.
    /// </summary>
    public static StiffCost Guess(int states) =>
        states < OdeSystem.FewestForArrays ? new(OfStep: 1, OfChange: 0) : new(OfStep: 5, OfChange: 2000);
}

/// <summary>
/// The rule for changing to the stiff method, and one set's choice under it. A scout changes when stability keeps its
/// steps short and the rest of the way promises to be cheaper. Its replays change at the same time, since the errors of
/// two methods need not fall in order. The choice depends on the set alone.
/// </summary>
internal sealed class MethodChoice
{
    private const double Never = double.PositiveInfinity;
    private const double Always = double.NegativeInfinity;

    private const double FirstLook = 4;

    // One step may flatter the stiff method, as at the turn of a wave. So a close call is looked at again.
    private const double LooksToBeSure = 2;
    private const double StepsBetweenLooks = 2;
    private const double StepsAheadForClearCall = 10_000;

    // Beyond this product of the step and the fastest rate, a mode that has died out is what limits the step.
    private const double LeastStiffness = 1.5;

    // The stiff method takes steps in which a state changes by about this much.
    private const double UsualChange = 0.4;

    // It has the lower order, so where a limit holds both methods back it needs more refining.
    private const double StepsForOrder = 3;

    // Every trajectory of the set is handed over, and its stiff part is scouted more tightly than the explicit one.
    private const double StepsToHandOver = 80;

    // A replay takes twice the steps of the trajectory before it, unless it takes another course.
    private const double MostGrowthInSteps = 4;

    // The replays need more steps for the stretch before the change, and must have enough left after it.
    private const double MostShareBeforeStiff = 1.0 / 8;

    // It is a guess until the set first turns stiff, since only then is that method compiled.
    private StiffCost cost;
    private double fewestAhead;
    private double explicitSteps;
    private int stiffLooks;
    private Outlook outlook;

    /// <summary>When the set changes to the stiff method; infinite if it never does, or does so at once.</summary>
    public double StiffFrom { get; private set; } = Never;

    /// <summary>Whether the trajectory in hand is now with the stiff method.</summary>
    public bool HasSwitched { get; private set; }

    public bool HasHandedOver => HasSwitched && StiffFrom != Always;

    public bool UsesStiff => StiffFrom < Never;

    /// <summary>The count of steps by which a scout must have shown that the stiff method pays.</summary>
    public double StepsOnTrial { get; private set; } = Never;

    /// <summary>The count of steps at which the trajectory in hand is next looked at.</summary>
    public double NextLook { get; private set; } = Never;

    /// <summary>What the last look showed. It is filled in where it lies, since looks are many.</summary>
    public ref Outlook Outlook => ref outlook;

    /// <summary>Whether stability kept the steps short, at the last look.</summary>
    public bool LooksStiff => outlook.Stiffness > LeastStiffness && outlook.Change < UsualChange;

    /// <summary>Forgets all about the last set.</summary>
    public void Begin(SweepProgram program)
    {
        cost = StiffCost.Guess(program.Sweep.States.Count);
        outlook = default;
        fewestAhead = program.Method == Integration.Auto ? 0 : Never;
        StayExplicit();
    }

    /// <summary>Prepares a new scout that begins with the explicit method.</summary>
    public void StayExplicit()
    {
        StiffFrom = Never;
        BeginTrajectory(stepsBefore: 0);
    }

    public void BeginTrajectory(double stepsBefore)
    {
        (HasSwitched, StepsOnTrial, stiffLooks) = (StiffFrom == Always, Never, 0);
        double usual = UsesStiff ? explicitSteps : stepsBefore;
        NextLook = HasSwitched ? Never : Math.Max(FirstLook, MostGrowthInSteps * usual);
    }

    /// <summary>Stiffness that an event brings on may come a little sooner in a replay, and bar the way.</summary>
    public bool IsDue(double taken, double time) =>
        UsesStiff && !HasSwitched && (time >= StiffFrom || taken >= NextLook);

    /// <summary>Whether enough steps lie ahead for the stiffness to be worth measuring.</summary>
    public bool CouldPay() => outlook.Ahead > fewestAhead && Pays(change: 0);

    /// <summary>Looks at an explicit trajectory, and tells whether it should stop for the stiff method.</summary>
    public bool TurnsStiff(bool isLastChance)
    {
        bool couldPay = CouldPay();
        stiffLooks = couldPay && LooksStiff && Pays(outlook.Change) ? stiffLooks + 1 : 0;
        double gap = couldPay ? Math.Min(outlook.Taken / 2, outlook.Ahead / 8) : outlook.Taken;
        NextLook = outlook.Taken + (stiffLooks > 0 ? StepsBetweenLooks : Math.Max(gap, StepsBetweenLooks));
        bool isClear = isLastChance || outlook.Ahead > StepsAheadForClearCall;
        return stiffLooks >= (isClear ? 1 : LooksToBeSure);
    }

    /// <summary>Weighs a trajectory that has turned stiff at the true cost, and tells whether it can go on.</summary>
    /// <param name="stopped">The trajectory.</param>
    /// <param name="trueCost">Null if the model is too large for the stiff method.</param>
    /// <param name="isScout">A replay that changed by itself would no longer match its scout.</param>
    /// <param name="mostSteps">The steps that a trajectory of this set may take.</param>
    /// <returns>False if the set must be scouted afresh, as is then prepared.</returns>
    public bool Decide(Trajectory stopped, StiffCost? trueCost, bool isScout, double mostSteps)
    {
        cost = trueCost ?? new StiffCost(Never, Never);
        if (!Pays(outlook.Change))
        {
            StayExplicit();
            return false;
        }

        // Should the trial fail, the set may turn stiff again only once that promises much more.
        fewestAhead = MostGrowthInSteps * outlook.Ahead;
        StiffFrom = stopped.Steps > MostShareBeforeStiff * mostSteps ? Always : stopped.EndTime;
        explicitSteps = stopped.Steps;
        BeginTrajectory(stepsBefore: 0);
        StepsOnTrial = outlook.Taken + (outlook.Ahead / cost.OfStep);
        bool goesOn = isScout && StiffFrom != Always;
        if (goesOn)
        {
            HandOver(stopped);
        }

        return goesOn;
    }

    public void HandOver(Trajectory stopped) => (HasSwitched, explicitSteps, NextLook) = (true, stopped.Steps, Never);

    private bool Pays(double change)
    {
        double stiffSteps = Math.Max(outlook.Ahead * change * (1 / UsualChange), StepsForOrder * outlook.Fewest);
        return (stiffSteps * cost.OfStep) + cost.OfChange + StepsToHandOver < outlook.Ahead;
    }
}
