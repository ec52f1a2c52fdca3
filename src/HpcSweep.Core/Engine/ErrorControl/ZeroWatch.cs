namespace HpcSweep.Engine;

/// <summary>
/// Tells a quantity that is truly zero, and so has no relative error, from one that is merely small.
/// A small value gains digits with every halving of the step. A zero does so only by luck.
/// </summary>
internal struct ZeroWatch()
{
    private const double LeastGain = 6;
    private const int StallsForNoise = 2;

    // The far tail of a decay is wrong by orders of magnitude for several halvings before it settles.
    private const int StallsBelowNoise = 8;

    private double lastRelative = 1;
    private int stalls;
    private bool isGaining;

    public void Observe(Gap gap)
    {
        isGaining = gap.Relative > 0 && gap.Relative * LeastGain <= lastRelative;
        stalls = gap.IsNegligible ? stalls + (isGaining ? 0 : 1) : 0;
        lastRelative = Math.Min(gap.Relative, 1);
    }

    public readonly bool IsZero(Gap gap) =>
        gap.IsNegligible && !isGaining && stalls >= (gap.CouldBeZero ? StallsForNoise : StallsBelowNoise);
}
