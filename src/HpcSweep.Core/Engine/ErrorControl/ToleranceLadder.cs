using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>The local tolerances at which a set is integrated in turn, and the limits on its steps.</summary>
internal sealed class ToleranceLadder
{
    private const double Tightening = 100;
    private const double Loosest = 1e-3;
    private const double TightestFirst = 1e-12;
    private const double Tightest = 5e-17;

    // Near an equilibrium, error control alone leaves ripples as high as the tolerance, which would pass for peaks.
    // Every other level overlooks crests of up to this many tolerances, so that two never agree on a ripple.
    private const double TolerancesInRipple = 1000;
    private const double TooTightForRipples = 2e-12;

    // The later levels also force steps that are short enough to damp the ripples.
    private static readonly double[] FewestSteps = [6, 10, 24, 96, 384, 1536, 6144, 24576];

    private readonly List<double> tolerances = [];
    private readonly double stepsForWaves;
    private readonly double addedRounding;

    public ToleranceLadder(double tolerance, Smoothness smoothness)
    {
        double first = Math.Clamp(Tightening * tolerance, TightestFirst, Loosest);
        for (double local = first; local >= Tightest && tolerances.Count < FewestSteps.Length; local /= Tightening)
        {
            tolerances.Add(local);
        }

        // Well above true rounding, which could otherwise match it by luck, and too little to matter where digits last.
        addedRounding = Math.Clamp(1e-8 * tolerance, 4e-16, 1e-14);
        stepsForWaves = smoothness.WatchesOtherWaves || smoothness.HasJumps ? 768 : (smoothness.HasWaves ? 32 : 0);
    }

    public int Count => tolerances.Count;

    public VaryingPlan Plan(int level, double mostSteps)
    {
        double local = tolerances[level];
        double coarseness = 1.0 / (1 + level);
        double fewest = Math.Max(FewestSteps[level], stepsForWaves * (1 + (0.37 * level)));
        fewest = Math.Min(fewest, mostSteps * (1 - (coarseness / 2)) / 2);
        bool isEven = level % 2 == 0;
        return new VaryingPlan(local, 1 / fewest, coarseness, mostSteps)
        {
            AddedRounding = isEven ? addedRounding : 0,
            HighestRipple = isEven && local > TooTightForRipples ? TolerancesInRipple * local : 0,
        };
    }
}
