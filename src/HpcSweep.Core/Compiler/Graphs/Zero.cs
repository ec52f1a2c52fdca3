namespace HpcSweep.Compiler;

/// <summary>
/// When a computed value counts as zero, which has no relative error: it is negligible beside the numbers that it is
/// computed from, and it lacks sure digits.
/// </summary>
internal static class Zero
{
    /// <summary>Nothing smaller is told from zero, since the states that it comes from underflow soon after.</summary>
    public const double Smallest = 1e-250;

    /// <summary>Halving a fixed step takes at least this share from a value that is all error.</summary>
    public const double LostByHalving = 0.75;

    private const double ShareOfTerms = 1e-10;

    // Noise does not keep its first two digits.
    private const double UnsureShare = 1e-2;

    private const double LowestNoise = 1e-19;

    public static bool IsNegligible(double size, double terms) => size < Smallest || size <= ShareOfTerms * terms;

    public static Node IsNegligible(Node size, Node terms) => (size < Smallest) | (size <= ShareOfTerms * terms);

    public static bool LacksDigits(double size, double error) => error > 0 && error >= UnsureShare * size;

    public static Node LacksDigits(Node size, Node error) => error >= UnsureShare * size;

    /// <summary>
    /// Whether a negligible value lies too far below rounding to be noise. It is then more often the tail of a decay,
    /// which fixed steps are slow to give its digits.
    /// </summary>
    public static bool MayBeTail(double size, double terms) => size >= Smallest && size < LowestNoise * terms;

    /// <summary>Whether shorter steps would take a value to zero, from what one halving has done to it.</summary>
    public static bool FallsWithStep(double relativeChange) => relativeChange is > LostByHalving and <= 2;
}
