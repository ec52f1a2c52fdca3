using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Tells a quantity that is truly zero, and so has no relative error, from one that is merely small.
/// A small value gains digits with every refinement. A zero does so only by luck.
/// </summary>
internal struct ZeroWatch()
{
    private const double LeastGain = 6;
    private const int StallsForNoise = 2;

    // The far tail of a decay is wrong by orders of magnitude for several halvings before it settles.
    private const int StallsBelowNoise = 8;

    private int stalls;
    private bool isGaining;

    /// <summary>The last relative gap, up to 1; also 1 before the first.</summary>
    public double LastRelative { get; private set; } = 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Gap gap)
    {
        isGaining = gap.Relative > 0 && gap.Relative * LeastGain <= LastRelative;
        stalls = gap.IsNegligible ? stalls + (isGaining ? 0 : 1) : 0;
        LastRelative = Math.Min(gap.Relative, 1);
    }

    /// <param name="gap">The latest gap.</param>
    /// <param name="resolvesTails">Whether the method gives the tail of a decay its digits from the first.</param>
    /// <param name="isLast">Whether there will be no finer trajectory.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsZero(in Gap gap, bool resolvesTails, bool isLast)
    {
        if (!gap.IsNegligible || !gap.LacksDigits)
        {
            return false;
        }

        return resolvesTails
            ? stalls >= StallsForNoise || isLast || gap.Size < Zero.Smallest
            : !isGaining && stalls >= (gap.CouldBeZero ? StallsForNoise : StallsBelowNoise);
    }
}
