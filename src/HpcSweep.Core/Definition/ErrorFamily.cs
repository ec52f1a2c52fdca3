using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>
/// A distribution of an observation about the model's value. Its log-density is split in two, so that the part which
/// only the data decide is worked out once. Counts are measured against a perfect fit, so that large ones
/// cancel no digits.
/// </summary>
/// <param name="Name">What a sweep file calls it.</param>
/// <param name="SpreadKey">The key of its second argument, if it has one.</param>
/// <param name="IsOfCounts">Whether its values are whole numbers from zero.</param>
/// <param name="OfData">The part of the log-density that depends on the observation alone.</param>
/// <param name="OfModel">The rest, from the observation, the model's value and the second argument.</param>
internal sealed record ErrorFamily(
    string Name,
    string? SpreadKey,
    bool IsOfCounts,
    Func<double, double> OfData,
    Func<double, double, Spread, double> OfModel)
{
    /// <summary>Gives <see cref="Spread.Term"/>.</summary>
    public Func<double, double> OfSpread { get; init; } = _ => 0;

    public static ErrorFamily Binomial { get; } =
        new("binomial", "trials", IsOfCounts: true, PerfectPoisson, OfBinomial)
        {
            OfSpread = trials => trials >= 0 ? PerfectPoisson(trials) : double.NaN,
        };

    public static ErrorFamily LogNormal { get; } = new(
        "lognormal",
        "sdlog",
        IsOfCounts: false,
        y => -LogGamma.HalfLogTwoPi - Math.Log(y),
        (y, median, sdlog) => OfNormal(Math.Log(median / y), 0, sdlog))
    {
        OfSpread = Math.Log,
    };

    public static IReadOnlyList<ErrorFamily> All { get; } =
    [
        new("normal", "sd", IsOfCounts: false, _ => -LogGamma.HalfLogTwoPi, OfNormal) { OfSpread = Math.Log },
        LogNormal,
        new("poisson", null, IsOfCounts: true, PerfectPoisson, (y, mean, _) => OfPoisson(y, mean)),
        new("negative_binomial", "size", IsOfCounts: true, PerfectPoisson, OfNegativeBinomial)
        {
            OfSpread = size => size > 0 ? LogGamma.Remainder(size) : double.NaN,
        },
        Binomial,
    ];

    /// <summary>What the second argument must be, to follow "must be".</summary>
    public string SpreadRule => this == Binomial ? "finite and not negative" : "finite and above zero";

    public bool Allows(double spread) => double.IsFinite(spread) && (spread > 0 || (spread == 0 && this == Binomial));

    private static double OfNormal(double y, double mean, Spread sd)
    {
        double z = (y - mean) / sd.Value;
        return (-0.5 * z * z) - sd.Term;
    }

    // The Poisson log-probability of a count whose mean is that count.
    private static double PerfectPoisson(double y) =>
        y == 0 ? 0 : -LogGamma.HalfLogTwoPi - (0.5 * Math.Log(y)) - LogGamma.Remainder(y);

    private static double OfPoisson(double y, double mean) =>
        mean < 0 ? double.NaN : y == 0 ? -mean : (y * Math.Log(mean / y)) + (y - mean);

    private static double OfNegativeBinomial(double y, double mean, Spread spread)
    {
        double size = spread.Value;
        if (!(mean >= 0 && size > 0))
        {
            return double.NaN;
        }

        // A huge size leaves a ratio so near 1 that its logarithm must come from the difference.
        double excess = (y - mean) / (size + mean);
        double logRatio = excess > -0.5 ? MathFunction.Log1p(excess) : Math.Log((size + y) / (size + mean));
        double ofGammas = LogGamma.Remainder(size + y) - spread.Term - (0.5 * Math.Log(1 + (y / size)));
        return ((size + y) * logRatio) + (y == 0 ? 0 : (y * Math.Log(mean / y)) + ofGammas);
    }

    // Successes and failures are two Poisson counts, given their total.
    private static double OfBinomial(double y, double probability, Spread spread)
    {
        double trials = spread.Value;
        if (probability is not (>= 0 and <= 1) || !(trials >= 0))
        {
            return double.NaN;
        }

        double failures = trials - y;
        return failures < 0
            ? double.NegativeInfinity
            : OfPoisson(y, trials * probability) + OfPoisson(failures, trials * (1 - probability))
                + PerfectPoisson(failures) - spread.Term;
    }
}

/// <summary>A distribution's second argument.</summary>
/// <param name="Value">The sd, size or trials.</param>
/// <param name="Term">What it alone puts into the log-density, which most observations of a run can share.</param>
internal readonly record struct Spread(double Value, double Term);
