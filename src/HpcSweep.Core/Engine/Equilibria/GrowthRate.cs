using HpcSweep.Compiler;
using HpcSweep.Matrices;

namespace HpcSweep.Engine;

/// <summary>Solves for <c>growth_rate()</c>, and a <see cref="Fault"/>.</summary>
/// <param name="matrices">They are those for growth, whose V is the true V less F.</param>
internal sealed class GrowthRate(InfectionMatrices matrices) : ILaneSolver
{
    private readonly InfectionMatrices.Evaluator evaluator = new(matrices);
    private readonly Spectrum spectrum = new(matrices.Size);
    private readonly double[] jacobian = new double[matrices.Size * matrices.Size];
    private readonly double[] remainders = new double[matrices.Size * matrices.Size];

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results)
    {
        Fault fault = evaluator.Load(arguments);
        double growth = fault == default ? Find() : double.NaN;
        fault.Report(Math.Abs(growth) < SlidePoints.Blur * evaluator.ScaleInSlide ? 0 : growth, results);
    }

    private double Find()
    {
        matrices.Transitions.Spread(evaluator.Transitions, jacobian);
        Columns.Scale(jacobian, -1);
        double growth = spectrum.Abscissa(jacobian, matrices.Size);
        if (!(Math.Abs(growth) <= Spectrum.Slow * Columns.Largest(jacobian)))
        {
            return growth;
        }

        evaluator.FindRemainders(remainders);
        Columns.Scale(remainders, -1);
        return spectrum.All(jacobian, matrices.Size, remainders)?.Max(eigenvalue => eigenvalue.Real) ?? growth;
    }
}
