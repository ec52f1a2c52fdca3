using System.Numerics;
using HpcSweep.Compiler;
using HpcSweep.Matrices;

namespace HpcSweep.Engine;

/// <summary>
/// Solves for <c>leading_eigenvalue()</c>, and a <see cref="Fault"/>. A zero that a conserved total or a line of
/// equilibria gives is still there a little way along that line, and is left out. The zero of a threshold, such as
/// R0 = 1, is not, and counts.
/// </summary>
internal sealed class LeadingEigenvalue(FrozenSystem system) : ILaneSolver
{
    private const double Displacement = 1e-3;
    private const double Nudge = 1e-9;
    private const double SameRate = 0.1;
    private const double StepInSlowestTimes = 1e3;
    private const double NoRate = 1e-12;
    private const int StepsBack = 8;
    private const double GoldenRatio = 1.618033988749895;

    private readonly int size = system.FeedingCount;
    private readonly List<int> everyState = [.. Enumerable.Range(0, system.FeedingCount)];
    private readonly Linearization model = new(system);
    private readonly Spectrum spectrum = new(system.FeedingCount);
    private readonly double[] point = new double[system.FeedingCount];
    private readonly double[] presentRates = new double[system.FeedingCount];
    private readonly double[] units = new double[system.FeedingCount];
    private readonly double[] change = new double[system.FeedingCount];
    private readonly double[] nudged = new double[system.FeedingCount];
    private readonly double[] remainderList = new double[system.Slopes.Places.Length];
    private readonly double[] remainders = new double[system.FeedingCount * system.FeedingCount];

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results)
    {
        if (LaneProcedure.IsAverage(arguments, system.Program.Arguments.Length))
        {
            new Fault(FaultKind.Slides).Report(double.NaN, results);
            return;
        }

        model.Load(arguments);
        arguments[..size].CopyTo(point);
        double leading = Find();
        Fault fault = double.IsInfinity(leading) ? new Fault(FaultKind.OnlyZeroEigenvalues) : default;
        fault.Report(fault == default ? leading : double.NaN, results);
    }

    // Each state moves by another share, so that no symmetry of the model survives.
    private static double ShareOf(int state) => 1 + (state * GoldenRatio % 1);

    private double Find()
    {
        if (Survey() is not { } here)
        {
            return double.NaN;
        }

        if (here.Zeros == 0 || here.Leading >= 0)
        {
            return here.Leading;
        }

        Displace(here.Fastest);
        for (int i = 0; i < StepsBack && here.Zeros < size; i++)
        {
            StepBack(StepInSlowestTimes / here.Slowest);
        }

        return Survey() is not { } nearby ? double.NaN : nearby.Zeros < here.Zeros ? 0 : here.Leading;
    }

    // The errors of the states leave a tiny eigenvalue in place of a zero. Unlike a slow rate, it changes with them.
    private Eigenvalues? Survey()
    {
        Eigenvalues? found = Survey(point, refines: true);
        if (found is not { } here || here.Slowest > Spectrum.ZeroInBlock * here.Fastest)
        {
            return found;
        }

        for (int state = 0; state < size; state++)
        {
            nudged[state] = point[state] * (1 + (Nudge * ShareOf(state)));
        }

        bool persists = Survey(nudged, refines: true) is { } there
            && Math.Abs(there.Slowest - here.Slowest) < SameRate * here.Slowest;
        return Survey(point, refines: persists);
    }

    private Eigenvalues? Survey(double[] at, bool refines)
    {
        model.MoveTo(at);
        model.FindRemainders(remainderList, remainders);
        if (spectrum.All(model.Among(everyState), size, refines ? remainders : []) is not { } all)
        {
            return null;
        }

        var found = new Eigenvalues(0, double.NegativeInfinity, double.PositiveInfinity, 0);
        foreach (Complex eigenvalue in all)
        {
            double rate = Spectrum.Modulus(eigenvalue);
            found = rate == 0
                ? found with { Zeros = found.Zeros + 1 }
                : new Eigenvalues(
                    found.Zeros,
                    Math.Max(found.Leading, eigenvalue.Real),
                    Math.Min(found.Slowest, rate),
                    Math.Max(found.Fastest, rate));
        }

        return found;
    }

    private void Displace(double fastestRate)
    {
        model.Rates.CopyTo(presentRates, 0);
        for (int state = 0; state < size; state++)
        {
            units[state] = Math.Abs(point[state]);
        }

        while (FindUnitsOfEmptyStates(fastestRate))
        {
        }

        for (int state = 0; state < size; state++)
        {
            point[state] += Displacement * ShareOf(state) * (units[state] > 0 ? units[state] : 1);
        }
    }

    // An empty state has no size of its own. It takes the amount that would make a difference to some other state.
    private bool FindUnitsOfEmptyStates(double fastestRate)
    {
        bool hasFound = false;
        for (int state = 0; state < size; state++)
        {
            if (units[state] > 0)
            {
                continue;
            }

            double ownRate = Math.Abs(model[state, state]);
            double rate = ownRate > NoRate * fastestRate ? ownRate : fastestRate;
            double least = double.PositiveInfinity;
            for (int other = 0; other < size; other++)
            {
                double amount = units[other] * rate / Math.Abs(model[other, state]);
                least = amount > 0 ? Math.Min(least, amount) : least;
            }

            units[state] = double.IsFinite(least) ? least : 0;
            hasFound |= units[state] > 0;
        }

        return hasFound;
    }

    // A long implicit step towards the present rates undoes the displacement, except along the zeros.
    private void StepBack(double length)
    {
        model.MoveTo(point);
        if (model.TryFactor(length))
        {
            model.Rates.CopyTo(change, 0);
            Columns.AddScaled(change, -1, presentRates);
            model.Solve(change);
            Columns.AddScaled(point, 1, change);
        }
    }

    /// <summary>How many are zero; and of the others, the largest real part and the range of sizes.</summary>
    private readonly record struct Eigenvalues(int Zeros, double Leading, double Slowest, double Fastest);
}
