namespace HpcSweep.Compiler;

/// <summary>Arithmetic for step control, which needs few digits and the same bits on every processor.</summary>
internal static class Rough
{
    /// <summary>A number times itself with its bits flipped lies between 4 and 4.5.</summary>
    public const double Dividend = 4.25;

    /// <summary>
    /// The square root taken <paramref name="halvings"/> times, within 7%, by shifting the exponent's bits.
    /// NaN and infinity give a very large number.
    /// </summary>
    public static Node Root(Node value, int halvings)
    {
        double ofOne = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(1) >> halvings);
        return Node.Shift(value, -halvings) * (1 / ofOne);
    }

    /// <summary>
    /// <see cref="Dividend"/> over a positive number, within 6%, with no division. NaN and infinity give nearly zero.
    /// </summary>
    public static Node Quotient(Node divisor) => divisor ^ BitConverter.Int64BitsToDouble(long.MaxValue);
}
