using MathNet.Numerics;

namespace HpcSweep.Language;

/// <summary>A smooth function of one number. An entry in <see cref="All"/> is all that a new one needs.</summary>
/// <param name="Name">What a sweep file calls it.</param>
/// <param name="Value">The function itself.</param>
/// <param name="Slope">Its derivative, with which peaks and events are located.</param>
internal sealed record MathFunction(string Name, Func<double, double> Value, Func<double, double> Slope)
{
    /// <summary>Those that lean on the platform's maths library, which may differ between machines.</summary>
    public static IReadOnlyList<MathFunction> Elementary { get; } =
    [
        new("exp", Math.Exp, Math.Exp),
        new("expm1", Expm1, Math.Exp),
        new("log", Math.Log, x => 1 / x),
        new("log1p", Log1p, x => 1 / (1 + x)),
        new("log2", Math.Log2, x => 1 / (x * Math.Log(2))),
        new("log10", Math.Log10, x => 1 / (x * Math.Log(10))),
        new("sin", Math.Sin, Math.Cos),
        new("cos", Math.Cos, x => -Math.Sin(x)),
        new("tan", Math.Tan, x => 1 / (Math.Cos(x) * Math.Cos(x))),
        new("asin", Math.Asin, x => 1 / Math.Sqrt(1 - (x * x))),
        new("acos", Math.Acos, x => -1 / Math.Sqrt(1 - (x * x))),
        new("atan", Math.Atan, x => 1 / (1 + (x * x))),
        new("sinh", Math.Sinh, Math.Cosh),
        new("cosh", Math.Cosh, Math.Sinh),
        new("tanh", Math.Tanh, x => 1 / (Math.Cosh(x) * Math.Cosh(x))),
    ];

    public static IReadOnlyList<MathFunction> All { get; } =
    [
        .. Elementary,
        new("lgamma", LogGamma.Of, x => SpecialFunctions.DiGamma(x)),
        new("erf", x => SpecialFunctions.Erf(x), x => 2 / Math.Sqrt(Math.PI) * Math.Exp(-x * x)),
        new("logit", Logit, p => 1 / (p * (1 - p))),
    ];

    public static MathFunction Named(string name) => All.First(function => function.Name == name);

    // .NET's own ExpM1 and LogP1 are the naive formulas, which lose every digit near zero.
    // These use Kahan's correction: the rounding error of the intermediate value cancels in a ratio.
    private static double Expm1(double x)
    {
        double grown = Math.Exp(x);
        if (grown == 1)
        {
            return x;
        }

        return Math.Abs(x) < 1 ? (grown - 1) * x / Math.Log(grown) : grown - 1;
    }

    public static double Log1p(double x)
    {
        double sum = 1 + x;
        if (sum == 1)
        {
            return x;
        }

        return Math.Abs(x) < 1 ? Math.Log(sum) * x / (sum - 1) : Math.Log(sum);
    }

    private static double Logit(double p) =>
        p is > 0.25 and < 0.75 ? Log1p(((2 * p) - 1) / (1 - p)) : Math.Log(p / (1 - p));
}
