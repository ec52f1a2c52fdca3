using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>How to integrate one set with varying steps.</summary>
/// <param name="Tolerance">The relative error allowed in one step.</param>
/// <param name="LongestShare">The longest step, as a share of the duration.</param>
/// <param name="Coarseness">Scales the other limits on the step. At most 1.</param>
/// <param name="MostSteps">The trajectory is given up after this many.</param>
internal readonly record struct VaryingPlan(double Tolerance, double LongestShare, double Coarseness, double MostSteps)
{
    /// <summary>See <see cref="VaryingStepper.AddedRounding"/>.</summary>
    public double AddedRounding { get; init; }

    /// <summary>See <see cref="Timetable.HighestRipple"/>.</summary>
    public double HighestRipple { get; init; }

    /// <summary>The count of steps at which it is first looked at for stiffness.</summary>
    public double FirstInspection { get; init; } = double.PositiveInfinity;

    /// <summary>It stops if stiffness would make it take more steps than this.</summary>
    public double StepsToTurnStiff { get; init; } = double.PositiveInfinity;

    /// <summary>What a step of the stiff method is taken to cost, in explicit steps.</summary>
    public double StiffStepCost { get; init; } = 1;

    /// <summary>If this is finite, it stops once past that time, or else at its first inspection.</summary>
    public double StiffFrom { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it goes on from its <see cref="Handover"/>, and does not begin at the start.</summary>
    public bool Resumes { get; init; }
}
