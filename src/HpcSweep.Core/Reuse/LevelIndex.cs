using HpcSweep.Designs;

namespace HpcSweep.Reuse;

/// <summary>
/// Finds the level of a stored table, sample or axis that has given values. It learns the levels from stored rows. An
/// answer is only a candidate, to be compared with the row that it leads to.
/// </summary>
internal interface ILevelIndex
{
    /// <summary>Whether there is anything to learn from a row at this level.</summary>
    bool Lacks(long level);

    void Learn(long level, ReadOnlySpan<double> values);

    long? Find(ReadOnlySpan<double> values);
}

/// <summary>Levels in no order. It keeps a hash of each.</summary>
internal sealed class ListedLevels : ILevelIndex
{
    private readonly Dictionary<ulong, long> levels = [];
    private readonly HashSet<long> known = [];

    public bool Lacks(long level) => !known.Contains(level);

    public void Learn(long level, ReadOnlySpan<double> values)
    {
        known.Add(level);
        levels.TryAdd(HashOf(values), level);
    }

    public long? Find(ReadOnlySpan<double> values) => levels.TryGetValue(HashOf(values), out long level) ? level : null;

    private static ulong HashOf(ReadOnlySpan<double> values)
    {
        ulong hash = 0;
        foreach (double value in values)
        {
            hash = Hashing.Combine(hash, BitConverter.DoubleToUInt64Bits(value));
        }

        return hash;
    }
}

/// <summary>The evenly spaced levels of a range. However many they are, it keeps only the two outermost.</summary>
internal sealed class SpacedLevels(bool isLogarithmic) : ILevelIndex
{
    private (long Level, double Position) first = (long.MaxValue, 0);
    private (long Level, double Position) last = (long.MinValue, 0);

    public bool Lacks(long level) => level < first.Level || level > last.Level;

    public void Learn(long level, ReadOnlySpan<double> values)
    {
        first = level < first.Level ? (level, PositionOf(values[0])) : first;
        last = level > last.Level ? (level, PositionOf(values[0])) : last;
    }

    public long? Find(ReadOnlySpan<double> values)
    {
        double span = last.Position - first.Position;
        double share = span == 0 ? 0 : (PositionOf(values[0]) - first.Position) / span;
        double level = Math.Round(first.Level + (share * ((double)last.Level - first.Level)));
        return level >= first.Level && level <= last.Level ? (long)level : null;
    }

    private double PositionOf(double value) => isLogarithmic ? Math.Log(Math.Abs(value)) : value;
}
