using System.Globalization;
using System.Numerics;

namespace HpcSweep.Definition;

/// <summary>
/// The values of a range. They are worked out on the decimals that were written and rounded once, so that the
/// 70th of 200 steps from 0 to 1 is the same double as the literal 0.35.
/// </summary>
internal static class AxisValues
{
    private const long ExactInDouble = 1L << 53;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static Func<long, double> Between(double from, double to, long intervals)
    {
        (BigInteger start, BigInteger end, BigInteger scale) = OverOneDenominator(from, to);
        long parts = Math.Max(intervals, 1);
        return Progression(start * parts, end - start, scale * parts);
    }

    public static Func<long, double> Stepping(double from, double step)
    {
        (BigInteger start, BigInteger stride, BigInteger scale) = OverOneDenominator(from, step);
        return Progression(start, stride, scale);
    }

    /// <summary>The ends have the same sign.</summary>
    public static Func<long, double> Logarithmic(double from, double to, long intervals)
    {
        Func<long, double> exponentAt = Between(Math.Log10(Math.Abs(from)), Math.Log10(Math.Abs(to)), intervals);
        return index => index == 0 ? from
            : index == intervals ? to
            : Math.CopySign(Tidied(Math.Pow(10, exponentAt(index))), from);
    }

    // A value within the rounding error of a short decimal, such as 4 between 2 and 8, is that decimal.
    private static double Tidied(double value)
    {
        double shortened = double.Parse(value.ToString("E7", Invariant), Invariant);
        return Math.Abs(shortened - value) <= 1e-13 * value ? shortened : value;
    }

    private static Func<long, double> Progression(BigInteger start, BigInteger stride, BigInteger denominator)
    {
        // Dividing two exact doubles rounds correctly, and is far quicker.
        if (new[] { start, stride, denominator }.Any(part => BigInteger.Abs(part) > ExactInDouble))
        {
            return index => Quotient(start + (stride * index), denominator);
        }

        (long first, long step, double divisor) = ((long)start, (long)stride, (double)denominator);
        long lastExact = step == 0 ? long.MaxValue : (ExactInDouble - (first * Math.Sign(step))) / Math.Abs(step);
        return index => index >= 0 && index <= lastExact
            ? (first + (step * index)) / divisor
            : Quotient(start + (stride * index), denominator);
    }

    private static double Quotient(BigInteger numerator, BigInteger denominator)
    {
        // Over 60 bits of the quotient, with the last one set if anything remains, round as the true value does.
        BigInteger size = BigInteger.Abs(numerator);
        int shift = (int)(62 - (size.GetBitLength() - denominator.GetBitLength()));
        (BigInteger bits, BigInteger rest) = shift >= 0
            ? BigInteger.DivRem(size << shift, denominator)
            : BigInteger.DivRem(size, denominator << -shift);
        return numerator.Sign * Math.ScaleB((long)bits | (rest.IsZero ? 0L : 1L), -shift);
    }

    private static (BigInteger A, BigInteger B, BigInteger Denominator) OverOneDenominator(double a, double b)
    {
        (BigInteger digitsA, int exponentA) = AsDecimal(a);
        (BigInteger digitsB, int exponentB) = AsDecimal(b);
        int least = Math.Min(0, Math.Min(exponentA, exponentB));
        return (
            digitsA * BigInteger.Pow(10, exponentA - least),
            digitsB * BigInteger.Pow(10, exponentB - least),
            BigInteger.Pow(10, -least));
    }

    // The shortest decimal that reads back as this double is the one that its author wrote.
    private static (BigInteger Digits, int Exponent) AsDecimal(double value)
    {
        string[] parts = value.ToString(Invariant).Split('E');
        int point = parts[0].IndexOf('.');
        int decimals = point < 0 ? 0 : parts[0].Length - point - 1;
        int exponent = parts.Length > 1 ? int.Parse(parts[1], Invariant) : 0;
        return (BigInteger.Parse(parts[0].Replace(".", ""), Invariant), exponent - decimals);
    }
}
