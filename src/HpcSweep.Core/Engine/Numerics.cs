using HpcSweep.Language;

namespace HpcSweep.Engine;

/// <summary>Tells apart builds and machines whose numbers could differ in any bit.</summary>
internal static class Numerics
{
    /// <summary>Raise this with every change to the compiler, engine or samplers that can change a result.</summary>
    private const int Revision = 5;

    private const int Samples = 2000;

    /// <summary>The revision, and a hash of what the platform's maths library gives for many arguments.</summary>
    public static string Fingerprint { get; } = $"{Revision}-{HashOfMathsLibrary()}";

    /// <summary>Whether two fingerprints are of the same arithmetic, but perhaps for the maths library.</summary>
    public static bool ShareRevision(string one, string other) => one.Split('-')[0] == other.Split('-')[0];

    private static string HashOfMathsLibrary()
    {
        ulong hash = 0;
        for (int i = 1; i <= Samples; i++)
        {
            // Libraries change their method with an argument's size and sign, and differ most far from zero.
            double fraction = i / (Samples + 1.0);
            double moderate = Math.ScaleB(1 + fraction, (i % 21) - 10);
            double extreme = Math.ScaleB(1 + fraction, (i % 201) - 100);
            foreach (double x in (ReadOnlySpan<double>)[fraction, moderate, -moderate, extreme])
            {
                hash = Mix(hash, Math.Pow(x, 3 - (7 * fraction)));
                foreach (MathFunction function in MathFunction.Elementary)
                {
                    hash = Mix(hash, function.Value(x));
                }
            }
        }

        return $"{hash:x16}";
    }

    // The bits of a NaN vary with the processor, and reach no result.
    private static ulong Mix(ulong hash, double value) =>
        (hash * 0x100000001B3) ^ (double.IsNaN(value) ? 0 : BitConverter.DoubleToUInt64Bits(value));
}
