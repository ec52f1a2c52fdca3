using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>How to integrate one set with varying steps.</summary>
/// <param name="Tolerance">The relative error allowed in one step.</param>
/// <param name="LongestShare">The longest step, as a share of the duration.</param>
/// <param name="Coarseness">Scales the other limits on the step. At most 1.</param>
/// <param name="MostSteps">The trajectory is given up after this many.</param>
/// <param name="StepsToTurnStiff">It is given up if stiffness would make it take more steps than this.</param>
internal readonly record struct VaryingPlan(
    double Tolerance, double LongestShare, double Coarseness, double MostSteps, double StepsToTurnStiff)
{
    /// <summary>See <see cref="VaryingStepper.AddedRounding"/>.</summary>
    public double AddedRounding { get; init; }
}
