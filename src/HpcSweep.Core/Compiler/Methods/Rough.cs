namespace HpcSweep.Compiler;

/// <summary>Roots for step control, which needs few digits and the same bits on every processor.</summary>
internal static class RoughRoot
{
    /// <summary>
    /// The square root taken <paramref name="halvings"/> times, within 7%, by shifting the exponent's bits.
    /// NaN and infinity give a very large number.
    /// </summary>
    public static Node Of(Node value, int halvings)
    {
        double ofOne = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(1) >> halvings);
        return Node.Shift(value, -halvings) * (1 / ofOne);
    }
}
