namespace HpcSweep.Engine;

/// <summary>A series' times: the doubles nearest to the decimals meant, so that <c>t = 0.3</c> is found.</summary>
internal readonly struct SeriesTimes
{
    public const double Slack = 1e-9;

    private const int MostDecimals = 9;
    private const double LargestExact = 1e15;

    private readonly double first;
    private readonly double spacing;
    private readonly double divisor = 1;
    private readonly double end;

    public SeriesTimes(double start, double end, double every)
    {
        this.end = end;
        Count = (int)CountOf(start, end, every);
        (first, spacing) = (start, every);
        double largest = Math.Max(Math.Abs(start), Math.Abs(end));
        for (double decimals = 0, scale = 1; decimals <= MostDecimals && largest * scale < LargestExact; decimals++)
        {
            if (Math.Round(start * scale) / scale == start && Math.Round(every * scale) / scale == every)
            {
                (first, spacing, divisor) = (Math.Round(start * scale), Math.Round(every * scale), scale);
                break;
            }

            scale *= 10;
        }
    }

    public int Count { get; }

    /// <summary>Infinity past the last point.</summary>
    public double this[int point] => point < Count
        ? Math.Min(Math.FusedMultiplyAdd(point, spacing, first) / divisor, end)
        : double.PositiveInfinity;

    public static double CountOf(double start, double end, double every) =>
        Math.Floor(((end - start) / every) + Slack) + 1;
}
