namespace HpcSweep.Engine;

/// <summary>How far one set has come in <see cref="ToleranceTightening"/>, and by which method. It is reused.</summary>
internal sealed class TighteningState
{
    public const double Never = double.PositiveInfinity;
    public const double Always = double.NegativeInfinity;

    private const double StepsToFirstInspection = 16;
    private const double MostGrowthInSteps = 4;

    private double coarserSteps;

    public Convergence Convergence { get; } = new(RefinementGain.OfTolerance, stateCount: 0);

    public int Level { get; private set; }

    public bool HasCoarser { get; private set; }

    public bool WantedStiff { get; set; }

    /// <summary>When it changes to the stiff method: a time, <see cref="Never"/> or <see cref="Always"/>.</summary>
    public double StiffFrom { get; private set; }

    /// <summary>The explicit steps that it last took to get there.</summary>
    public double StepsBeforeStiff { get; set; }

    /// <summary>Whether the trajectory in hand has changed to it.</summary>
    public bool HasSwitched { get; set; }

    /// <summary>Whether the stiff method has yet to show that it beats the explicit one.</summary>
    public bool IsOnTrial => HasSwitched && !HasCoarser;

    public double MostSteps { get; set; }

    /// <summary>The count of steps by which it must have shown that.</summary>
    public double StiffSteps { get; set; }

    public double StepsToTurnStiff { get; set; }

    /// <summary>It is a guess until the set first turns stiff, since only then is that method compiled.</summary>
    public double StiffStepCost { get; set; }

    public void Restart(int level, double stiffFrom)
    {
        Level = level;
        StiffFrom = stiffFrom;
        HasSwitched = stiffFrom == Always;
        HasCoarser = false;
        coarserSteps = 0;
    }

    public void Tighten(Trajectory coarser)
    {
        Level++;
        HasSwitched = StiffFrom == Always;
        HasCoarser = true;
        coarserSteps = coarser.Steps;
    }

    public VaryingPlan Plan(ToleranceLadder ladder)
    {
        VaryingPlan plan = ladder.Plan(Level, IsOnTrial ? Math.Min(MostSteps, StiffSteps) : MostSteps);
        if (HasSwitched)
        {
            return plan with { Resumes = StiffFrom != Always };
        }

        // Stiffness that an event brings on may come a little sooner this time, and then the time is out of reach.
        if (StiffFrom != Never)
        {
            return plan with { StiffFrom = StiffFrom, FirstInspection = MostGrowthInSteps * StepsBeforeStiff };
        }

        // A finer trajectory is no stiffer than the one before, unless it takes another course and far more steps.
        return plan with
        {
            FirstInspection = Math.Max(StepsToFirstInspection, MostGrowthInSteps * coarserSteps),
            StepsToTurnStiff = StepsToTurnStiff,
            StiffStepCost = StiffStepCost,
        };
    }
}
