namespace HpcSweep.Language;

/// <summary>The language's <c>mod</c>, which has the sign of the divisor, as in Python and R.</summary>
internal static class Modulo
{
    public static double Of(double x, double divisor)
    {
        double remainder = x % divisor;
        return remainder != 0 && (remainder < 0) != (divisor < 0) ? remainder + divisor : remainder;
    }
}
