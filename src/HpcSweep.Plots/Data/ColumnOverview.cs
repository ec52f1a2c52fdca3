namespace HpcSweep.Plots.Data;

/// <summary>The range and the distinct values of one column. Of very many values it keeps an even selection.</summary>
internal sealed class ColumnOverview
{
    private const int Capacity = 8192;

    private readonly HashSet<double> distinct = [];
    private ulong highestHashKept = ulong.MaxValue;
    private double previous = double.NaN;

    public double Min { get; private set; } = double.PositiveInfinity;

    public double Max { get; private set; } = double.NegativeInfinity;

    public double MinPositive { get; private set; } = double.PositiveInfinity;

    public bool HasNulls { get; private set; }

    public bool IsEmpty => Min > Max;

    public bool Varies => Min < Max;

    /// <summary>Whether <see cref="Values"/> lists every value that was seen.</summary>
    public bool IsWhole => highestHashKept == ulong.MaxValue;

    /// <summary>Ascending, and always with both ends.</summary>
    public double[] Values => IsEmpty ? [] : [.. distinct.Union([Min, Max]).Order()];

    public void Add(double value)
    {
        HasNulls |= double.IsNaN(value);
        if (value == previous || !double.IsFinite(value))
        {
            return;
        }

        previous = value;
        Min = Math.Min(Min, value);
        Max = Math.Max(Max, value);
        MinPositive = value > 0 ? Math.Min(MinPositive, value) : MinPositive;
        if (IsKept(value) && distinct.Add(value) && distinct.Count > Capacity)
        {
            highestHashKept /= 2;
            distinct.RemoveWhere(other => !IsKept(other));
        }
    }

    /// <summary>At most <paramref name="count"/> of the values, evenly spaced by rank from first to last.</summary>
    public static double[] Spread(double[] values, int count)
    {
        if (values.Length <= count)
        {
            return values;
        }

        if (count == 1)
        {
            return [values[(values.Length - 1) / 2]];
        }

        double spacing = (values.Length - 1.0) / (count - 1);
        return [.. Enumerable.Range(0, count).Select(index => values[(int)Math.Round(index * spacing)])];
    }

    private bool IsKept(double value) => Scrambler.Scramble(value) <= highestHashKept;
}
