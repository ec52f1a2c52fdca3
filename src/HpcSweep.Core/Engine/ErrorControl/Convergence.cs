using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>How much smaller the error of a trajectory is taken to be than that of the one before.</summary>
/// <param name="Least">The factor that is assumed unless three trajectories show more.</param>
/// <param name="Most">The largest factor that is believed.</param>
/// <param name="Allowance">How many tolerances two trajectories that agree may be apart.</param>
/// <param name="ResolvesTails">Whether a tiny value that is real has correct digits from the first.</param>
internal sealed record RefinementGain(double Least, double Most, double Allowance, bool ResolvesTails)
{
    public static RefinementGain OfHalving { get; } = new(2, 16, 1, ResolvesTails: false);

    /// <summary>At best the gain is 256.</summary>
    public static RefinementGain OfExplicitReplay { get; } = new(31, 31, 30, ResolvesTails: true) { OfTwo = 1e4 };

    /// <summary>At best the gain is 32 for the stiff method, and 64 for a step that holds a kink.</summary>
    public static RefinementGain OfLowOrderReplay { get; } = new(11, 11, 10, ResolvesTails: true) { OfTwo = 1e3 };

    /// <summary>The most that is believed of two refinements in a row.</summary>
    public double OfTwo { get; init; } = double.PositiveInfinity;
}

/// <summary>What one set's ever finer trajectories have shown so far. It is reused.</summary>
internal sealed class Convergence(int stateCount)
{
    private const int Patience = 3;
    private const int FailuresToBelieve = 3;
    private const double Identical = 1e-12;
    private const double SameCourse = 1e-5;
    private const double RoughlyResolved = 1e-2;

    private ZeroWatch[] zeroWatches = [];
    private double tolerance;
    private double difference;
    private double previousDifference;
    private double previousGain;
    private int doubts;
    private int stuckRuns;
    private int failures;
    private bool isWatching;
    private Demand? demand;

    public RefinementGain Expected { get; set; } = RefinementGain.OfHalving;

    /// <summary>The estimated relative error of the latest run; NaN if there is nothing to compare it with.</summary>
    public double Error { get; private set; }

    public bool IsStuck => stuckRuns >= FailuresToBelieve;

    /// <summary>The failures need not come in a row, since a step now and then gets past a singularity.</summary>
    public bool HasFailed => failures >= FailuresToBelieve;

    /// <summary>Whether the run before the last two bears them out, as it does when the error falls in order.</summary>
    public bool HasConsistentHistory => previousDifference <= 100 * tolerance;

    /// <summary>Whether the refinement before the last gained less than is assumed of each.</summary>
    public bool HadStalled => previousGain < Expected.Least;

    public void Begin(double allowedError, Demand wanted)
    {
        (tolerance, demand) = (allowedError, wanted);
        (difference, previousDifference, previousGain, Error) = (double.NaN, double.NaN, double.NaN, double.NaN);
        (doubts, stuckRuns, failures, isWatching) = (0, 0, 0, false);
    }

    /// <summary>Takes in a finer trajectory than the one before, if any, and tells whether the two agree.</summary>
    public bool Agrees(Trajectory? coarse, Trajectory fine, bool isLast)
    {
        stuckRuns = fine.Status == RowStatus.Stuck ? stuckRuns + 1 : 0;
        failures += fine.HasValues ? 0 : 1;
        (previousGain, previousDifference) = (previousDifference / difference, difference);
        if (coarse is not { HasValues: true } || !fine.HasValues)
        {
            (difference, Error) = (double.NaN, double.NaN);
            return false;
        }

        (difference, bool isBlind) = Compare(coarse, fine, isRefinement: true, isLast);

        // The gain from one halving is as observed, and taken to be the least unless three runs show more.
        double gain = previousDifference / difference;
        gain = double.IsFinite(gain) ? Math.Clamp(gain, Expected.Least, Expected.Most) : Expected.Least;
        Error = difference / (gain - 1);
        fine.NoteErrors(coarse, share: 1 / (gain - 1));
        if (difference > Expected.Allowance * tolerance)
        {
            return false;
        }

        double apart = Gap.InSensitiveAreas(coarse, fine);
        if (apart > Math.Max(SameCourse, Expected.Allowance * tolerance))
        {
            Doubt(apart);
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
        double gap = crossCheck.HasValues
            ? Compare(crossCheck, fine, isRefinement: false, isLast: false).Largest
            : double.PositiveInfinity;
        Doubt(gap);
        return gap <= tolerance;
    }

    /// <summary>Tells whether the last three runs would agree even if none were better than the one before.</summary>
    public bool AgreesWithoutGain()
    {
        Doubt(Math.Max(difference, previousDifference / Expected.Allowance));
        return Error <= tolerance;
    }

    /// <summary>Takes in an error that was found by other means.</summary>
    public void Doubt(double error) => Error = Math.Max(Error, error);

    // A gap that shrinks faster than the method's order allows has done so by luck, unless it was a jump that is gone.
    private static double LeastBelievedGap(double gap, double last, double mostGain) =>
        gap > Identical && last < 1 ? last / mostGain : 0;

    private (double Largest, bool IsBlind) Compare(Trajectory a, Trajectory b, bool isRefinement, bool isLast)
    {
        Span<ZeroWatch> watches = WatchesFor(Gap.CountIn(a, demand!));
        (double largest, bool isBlind) = (0, false);
        for (int i = 0; i < watches.Length; i++)
        {
            Gap gap = Gap.Between(a, b, demand!, i);
            double least = LeastBelievedGap(gap.Relative, watches[i].LastRelative, Expected.OfTwo / Expected.Allowance);
            if (isRefinement)
            {
                watches[i].Observe(gap);
            }

            bool isZero = watches[i].IsZero(gap, Expected.ResolvesTails, isLast)
                || (isLast && demand!.IsForSearch && Zero.IsNegligible(gap.Difference, gap.Scale));
            largest = isZero ? largest : Math.Max(largest, Math.Max(gap.Relative, least));
            isBlind |= isZero || gap.Relative <= Identical;
        }

        return (largest, isBlind);
    }

    private Span<ZeroWatch> WatchesFor(int quantities)
    {
        if (!isWatching)
        {
            zeroWatches = zeroWatches.Length >= quantities ? zeroWatches : new ZeroWatch[quantities];
            for (int i = 0; i < quantities; i++)
            {
                zeroWatches[i] = new ZeroWatch();
            }

            isWatching = true;
        }

        return zeroWatches.AsSpan(0, quantities);
    }
}
