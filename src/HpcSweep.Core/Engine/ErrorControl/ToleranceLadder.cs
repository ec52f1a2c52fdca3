using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>The accuracies at which a set is integrated in turn. Each level halves the steps of the last.</summary>
internal sealed class ToleranceLadder
{
    // Halving a step divides the explicit method's estimate of its error by this much.
    private const double Tightening = 64;

    // A step of the mesh is rejected only if halving has clearly not worked there. It gains less in the stiff method.
    private const double Leniency = 16;

    // A scout may be this many tolerances out in a step. Halving gains little at a kink, and a scout that is to pass
    // on the faintest peak must not step over it.
    private const double StiffScout = 100;
    private const double ScoutWithKinks = 100;
    private const double ScoutWithPeaks = 10;

    // The explicit method's scout gets 5e-4 when the row's tolerance is 1e-6. With more, third trajectories are common.
    private const double ExplicitScoutFactor = 16;

    // Times the slack of small states this must stay well below 1, or every level loses a wave that returns.
    private const double Loosest = 1e-3;
    private const double TightestFirst = 1e-12;
    private const double Tightest = 5e-17;

    // Near an equilibrium, error control alone leaves ripples as high as the tolerance, which would pass for peaks.
    // Every other level overlooks crests of up to this many tolerances, so that two never agree on a ripple.
    private const double TolerancesInRipple = 300;

    // Well above true rounding, which could otherwise match it by luck, and too little to matter where digits last.
    private const double AddedRoundingInTolerance = 1e-8;
    private const double LeastAddedRounding = 4e-16;
    private const double MostAddedRounding = 1e-14;

    private const double FewestStepsIfPlain = 6;
    private const double FewestStepsWithWaves = 32;
    private const double FewestStepsIfUnguided = 768;

    private readonly List<Accuracy> levels = [];

    public ToleranceLadder(double tolerance, TrajectoryProgram program)
    {
        Smoothness smoothness = program.Smoothness;
        bool hasKinks = smoothness.HasKinks || smoothness.HasEdges || smoothness.HasJumps;
        IsSmooth = !hasKinks && !smoothness.MayLoseDigits;
        (double forExplicit, double forStiff) = ((VaryingRoutines)program.Stepping).WatchesPeaks
            ? (ScoutWithPeaks * tolerance, ScoutWithPeaks * tolerance)
            : (hasKinks ? ScoutWithKinks * tolerance : ExplicitScout(tolerance), StiffScout * tolerance);
        forExplicit = Math.Clamp(forExplicit, TightestFirst, Loosest);
        forStiff = Math.Clamp(forStiff, TightestFirst, forExplicit);

        double addedRounding = Math.Clamp(AddedRoundingInTolerance * tolerance, LeastAddedRounding, MostAddedRounding);
        for (double share = 1; share * forStiff >= Tightest; share /= Tightening)
        {
            bool isEven = levels.Count % 2 == 0;
            levels.Add(new Accuracy(share * forExplicit, Coarseness: 1.0 / (1 << levels.Count))
            {
                StiffTolerance = share * forStiff,
                Leniency = hasKinks ? 1 : Leniency,
                AddedRounding = isEven ? addedRounding : 0,
                HighestRipple = isEven ? TolerancesInRipple * share * forExplicit : 0,
            });
        }

        FewestSteps = smoothness switch
        {
            { WatchesOtherWaves: true } or { HasJumps: true } => FewestStepsIfUnguided,
            { HasWaves: true } => FewestStepsWithWaves,
            _ => FewestStepsIfPlain,
        };
    }

    public int Count => levels.Count;

    /// <summary>Whether the error falls with the order of the method, as that of kinks and rounding does not.</summary>
    public bool IsSmooth { get; }

    /// <summary>The fewest steps at the first level.</summary>
    public double FewestSteps { get; }

    public Accuracy this[int level] => levels[level];

    // Its error goes with the eighth power of the step, and its estimate with the sixth.
    private static double ExplicitScout(double tolerance) =>
        ExplicitScoutFactor * Math.Sqrt(tolerance * Math.Sqrt(tolerance));
}
