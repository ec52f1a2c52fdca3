using HpcSweep.Compiler;
using HpcSweep.Matrices;

namespace HpcSweep.Engine;

/// <summary>Solves for <c>reproduction_number()</c>, and a <see cref="Fault"/>.</summary>
/// <param name="matrices">F and V.</param>
/// <param name="transitions">The linear systems of V.</param>
internal sealed class NextGeneration(InfectionMatrices matrices, LinearSystem transitions) : ILaneSolver
{
    // A pivot below this share of its diagonal entry is what rounding leaves of a zero.
    private const double SmallestPivot = 1e-13;

    private readonly int[] entrances = matrices.Entrances;
    private readonly InfectionMatrices.Evaluator evaluator = new(matrices);
    private readonly LinearSystem.Solver solver = new(transitions);
    private readonly Spectrum spectrum = new(matrices.Entrances.Length);
    private readonly double[] newInfections = new double[matrices.Size * matrices.Size];
    private readonly double[] nextGeneration = new double[matrices.Entrances.Length * matrices.Entrances.Length];
    private readonly double[] timeSpent = new double[matrices.Size];
    private readonly double[] offspring = new double[matrices.Size];
    private readonly int[] diagonal = [.. transitions.Order.Select(k => matrices.Transitions.Places.IndexOf((k, k)))];
    private PreciseLu? preciseLu;

    // Whether the states exchange members so much faster than they lose them that plain elimination loses digits.
    private bool hasSlowExit;

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results)
    {
        Fault fault = evaluator.Load(arguments);
        fault = fault == default ? FactorTransitions() : fault;
        double number = fault == default ? ReproductionNumber() : double.NaN;
        fault.Report(evaluator.ScaleInSlide > 0 && Math.Abs(number - 1) < SlidePoints.Blur ? 1 : number, results);
    }

    // V has nothing positive off its diagonal, so everybody leaves in the end just if all its pivots are positive.
    private Fault FactorTransitions()
    {
        ReadOnlySpan<double> entries = evaluator.Transitions;
        entries.CopyTo(solver.Entries);
        solver.Factor(shift: 0);
        hasSlowExit = false;
        for (int k = 0; k < diagonal.Length; k++)
        {
            if (diagonal[k] < 0 || !(solver.Pivots[k] > SmallestPivot * Math.Abs(entries[diagonal[k]])))
            {
                return matrices.FaultAt(FaultKind.NoWayOut, transitions.Order[k]);
            }

            hasSlowExit |= solver.Pivots[k] < Spectrum.Slow * entries[diagonal[k]];
        }

        if (hasSlowExit)
        {
            FactorPrecisely();
        }

        return default;
    }

    private void FactorPrecisely()
    {
        (double[] whole, double[] remainders) = (new double[newInfections.Length], new double[newInfections.Length]);
        matrices.Transitions.Spread(evaluator.Transitions, whole);
        evaluator.FindRemainders(remainders);
        (preciseLu ??= new PreciseLu(matrices.Size)).Factor(whole, remainders, matrices.Size, shift: 0);
    }

    private void FindTimeSpent(int entrance)
    {
        if (hasSlowExit)
        {
            preciseLu!.Invert(entrance, timeSpent);
            return;
        }

        Array.Clear(timeSpent);
        timeSpent[entrance] = 1;
        solver.Solve(timeSpent);
    }

    // The rows of F V⁻¹ for states that no new infection enters are zero, so they and their columns are left out.
    private double ReproductionNumber()
    {
        matrices.NewInfections.Spread(evaluator.NewInfections, newInfections);
        for (int column = 0; column < entrances.Length; column++)
        {
            FindTimeSpent(entrances[column]);
            Columns.Multiply(newInfections, timeSpent, offspring);
            for (int row = 0; row < entrances.Length; row++)
            {
                nextGeneration[(column * entrances.Length) + row] = Math.Max(0, offspring[entrances[row]]);
            }
        }

        return spectrum.Radius(nextGeneration, entrances.Length);
    }
}
