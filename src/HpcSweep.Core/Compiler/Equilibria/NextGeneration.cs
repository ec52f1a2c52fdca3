using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>Solves for <c>reproduction_number()</c> or <c>growth_rate()</c>, and a <see cref="Fault"/>.</summary>
internal sealed class NextGeneration(InfectionMatrices matrices, bool givesGrowthRate) : ILaneSolver
{
    // A pivot below this share of its diagonal entry is what rounding leaves of a zero.
    private const double SmallestPivot = 1e-13;

    private readonly int size = matrices.Size;
    private readonly ScalarProgram.Evaluator evaluator = new(matrices.Program);
    private readonly double[] values =
        new double[matrices.NewInfections.Entries.Length + matrices.Transitions.Entries.Length + 1];

    private readonly double[] matrix = new double[matrices.Size * matrices.Size];
    private readonly double[] nextGeneration = new double[matrices.Entrances.Length * matrices.Entrances.Length];
    private readonly double[] timeSpent = new double[matrices.Size];
    private readonly double[] offspring = new double[matrices.Size];
    private readonly DenseLu transitions = new(matrices.Size);
    private readonly Spectrum spectrum = new(matrices.Size);

    private Span<double> EntriesOfV => values.AsSpan(matrices.NewInfections.Entries.Length..^1);

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results)
    {
        evaluator.Load(arguments);
        evaluator.Compute(0, values);
        Fault notFinite = new(FaultKind.SlopeNotFinite);
        Fault fault = Columns.AreFinite(values) ? Fault.FromCode(values[^1]) : notFinite;
        fault = fault != default || givesGrowthRate ? fault : FactorTransitions();
        results[0] = fault != default ? double.NaN : givesGrowthRate ? GrowthRate() : ReproductionNumber();
        results[1] = (fault == default && double.IsNaN(results[0]) ? notFinite : fault).Code;
    }

    private double GrowthRate()
    {
        foreach (ref double entry in EntriesOfV)
        {
            entry = -entry;
        }

        matrices.Transitions.Fill(matrix, EntriesOfV);
        return spectrum.Abscissa(matrix, size);
    }

    private Fault FactorTransitions()
    {
        matrices.Transitions.Fill(transitions.Begin(size), EntriesOfV);
        return transitions.FactorWithPositivePivots(SmallestPivot) is int trap
            ? matrices.FaultAt(FaultKind.NoWayOut, trap)
            : default;
    }

    // The rows of F V⁻¹ for states that no new infection enters are zero, so they and their columns are left out.
    private double ReproductionNumber()
    {
        int[] entrances = matrices.Entrances;
        matrices.NewInfections.Fill(matrix, values);
        for (int column = 0; column < entrances.Length; column++)
        {
            Array.Clear(timeSpent);
            timeSpent[entrances[column]] = 1;
            transitions.Solve(timeSpent);
            Array.Clear(offspring);
            for (int state = 0; state < size; state++)
            {
                if (timeSpent[state] != 0)
                {
                    Columns.AddScaled(offspring, timeSpent[state], matrix.AsSpan(state * size));
                }
            }

            for (int row = 0; row < entrances.Length; row++)
            {
                nextGeneration[(column * entrances.Length) + row] = Math.Max(0, offspring[entrances[row]]);
            }
        }

        return spectrum.Radius(nextGeneration, entrances.Length);
    }
}
