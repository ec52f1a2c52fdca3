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
    // So the later levels also force steps that are short enough to damp them.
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

    public VaryingPlan Plan(int level, double mostSteps, double stepsToTurnStiff)
    {
        double coarseness = 1.0 / (1 + level);
        double fewest = Math.Max(FewestSteps[level], stepsForWaves * (1 + (0.37 * level)));
        fewest = Math.Min(fewest, mostSteps * (1 - (coarseness / 2)) / 2);
        return new VaryingPlan(tolerances[level], 1 / fewest, coarseness, mostSteps, stepsToTurnStiff)
        {
            AddedRounding = level % 2 == 0 ? addedRounding : 0,
        };
    }
}
