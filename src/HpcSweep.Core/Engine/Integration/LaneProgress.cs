namespace HpcSweep.Engine;

/// <summary>
/// Decides when a trajectory with varying steps is inspected, and whether it is given up. Inspections fall at counts of
/// its own steps, so what is decided depends on its set alone.
/// </summary>
internal struct LaneProgress(VaryingPlan plan, double end)
{
    // One step may flatter the stiff method, as at the turn of a wave. So a close call is looked at again.
    private const int InspectionsToTurnStiff = 3;
    private const double StepsBetweenThem = 6;
    private const double StepsAheadForClearCall = 10_000;

    private int stiffInspections;

    public double NextInspection { get; private set; } = Math.Min(plan.FirstInspection, plan.MostSteps);

    /// <summary>The steps that known stops force on the trajectory. They do not count against its limit.</summary>
    public double StepsForStops { get; set; }

    private readonly double StepsAllowed => plan.MostSteps + StepsForStops;

    public void PassStop() => StepsForStops += 1 / plan.Coarseness;

    public readonly bool IsDueForStiff(double taken, double time) =>
        double.IsFinite(plan.StiffFrom) && (time >= plan.StiffFrom || taken >= plan.FirstInspection);

    public readonly Outlook Look(double taken, double time, double step) => new(taken, Ahead: (end - time) / step);

    /// <summary>Whether <see cref="Judge"/> needs the stiffness to be measured.</summary>
    public readonly bool NeedsStiffness(Outlook outlook) => IsOutOfSteps(outlook) || IsLong(outlook);

    public Interruption Judge(Outlook outlook)
    {
        stiffInspections = outlook.IsStiff && IsLong(outlook) ? stiffInspections + 1 : 0;
        bool isClear = stiffInspections > 0 && (outlook.Ahead > StepsAheadForClearCall || IsOutOfSteps(outlook));
        if (isClear || stiffInspections == InspectionsToTurnStiff)
        {
            return Interruption.TurnedStiff;
        }

        double gap = stiffInspections > 0 ? StepsBetweenThem : outlook.Taken / 2;
        NextInspection = Math.Min(outlook.Taken + gap, StepsAllowed);
        return IsOutOfSteps(outlook) ? Interruption.OutOfSteps : Interruption.None;
    }

    private readonly bool IsOutOfSteps(Outlook outlook) => outlook.Taken >= StepsAllowed && outlook.Ahead > 0;

    private readonly bool IsLong(Outlook outlook) =>
        outlook.Ahead > plan.StepsToTurnStiff && outlook.FavoursStiff(plan.StiffStepCost);
}
