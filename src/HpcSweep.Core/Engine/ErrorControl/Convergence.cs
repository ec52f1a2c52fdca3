using System.Runtime.InteropServices;

namespace HpcSweep.Engine;

/// <summary>What one set's runs at ever shorter steps have shown so far. It is reused.</summary>
internal sealed class Convergence(double tolerance, int stateCount)
{
    private const double OrderGain = 16;
    private const int Patience = 3;
    private const int StuckRunsToBelieve = 3;
    private const double Identical = 1e-12;
    private const double RoughlyResolved = 1e-2;

    private readonly List<ZeroWatch> zeroWatches = [];
    private double difference;
    private double previousDifference;
    private int doubts;
    private int stuckRuns;
    private Demand? demand;

    public long FirstDivisions { get; private set; }

    public long LastDivisions { get; private set; }

    /// <summary>The estimated relative error of the latest run; NaN if there is nothing to compare it with.</summary>
    public double Error { get; private set; }

    public bool IsStuck => stuckRuns >= StuckRunsToBelieve;

    /// <summary>Whether the run before the last two bears them out, as it does when the error falls in order.</summary>
    public bool HasConsistentHistory => previousDifference <= 100 * tolerance;

    public void Begin(long firstDivisions, long lastDivisions, Demand wanted)
    {
        (FirstDivisions, LastDivisions, demand) = (firstDivisions, lastDivisions, wanted);
        (difference, previousDifference, Error) = (double.NaN, double.NaN, double.NaN);
        (doubts, stuckRuns) = (0, 0);
        zeroWatches.Clear();
    }

    /// <summary>Takes in a run at half the step of the one before, if any, and tells whether the two agree.</summary>
    public bool Agrees(Trajectory? coarse, Trajectory fine, bool isLast)
    {
        stuckRuns = fine.Status == RowStatus.Stuck ? stuckRuns + 1 : 0;
        previousDifference = difference;
        if (coarse is not { HasValues: true } || !fine.HasValues)
        {
            (difference, Error) = (double.NaN, double.NaN);
            return false;
        }

        (difference, bool isBlind) = Compare(coarse, fine, isHalving: true);

        // The gain from one halving is as observed, and taken to be the least unless three runs show more.
        double gain = previousDifference / difference;
        Error = difference / ((double.IsFinite(gain) ? Math.Clamp(gain, 2, OrderGain) : 2) - 1);
        if (difference > tolerance)
        {
            return false;
        }

        // Readings that never moved say nothing of the step: then the states must agree too. But states that no
        // output needs may be chaotic, so they are not waited for for ever.
        double allowed = isBlind ? 30 * tolerance : Math.Max(RoughlyResolved, 30 * tolerance);
        return isLast || Gap.InStates(coarse, fine, stateCount) <= allowed || ++doubts > Patience;
    }

    /// <summary>Tells whether a run on a grid that shares no step with the others agrees with the finest.</summary>
    public bool IsBorneOutBy(Trajectory crossCheck, Trajectory fine)
    {
        double gap =
            crossCheck.HasValues ? Compare(crossCheck, fine, isHalving: false).Largest : double.PositiveInfinity;
        Error = Math.Max(Error, gap);
        return gap <= tolerance;
    }

    private (double Largest, bool IsBlind) Compare(Trajectory a, Trajectory b, bool isHalving)
    {
        (double largest, bool isBlind) = (0, false);
        for (int i = 0; i < Gap.CountIn(a, demand!); i++)
        {
            if (i == zeroWatches.Count)
            {
                zeroWatches.Add(new ZeroWatch());
            }

            Gap gap = Gap.Between(a, b, demand!, i);
            if (isHalving)
            {
                CollectionsMarshal.AsSpan(zeroWatches)[i].Observe(gap);
            }

            bool isZero = zeroWatches[i].IsZero(gap);
            largest = isZero ? largest : Math.Max(largest, gap.Relative);
            isBlind |= isZero || gap.Relative <= Identical;
        }

        return (largest, isBlind);
    }
}
