namespace HpcSweep.Designs;

/// <summary>
/// A factor's place in the product: each level lasts <paramref name="Stride"/> rows, and the levels cycle.
/// </summary>
internal sealed record Placement(IDesignFactor Factor, long Stride)
{
    private readonly LevelReader<double> readParameter = Factor.Read;

    /// <summary>Reads one column's values at consecutive levels.</summary>
    public delegate void LevelReader<T>(int column, long firstLevel, Span<T> values);

    public void Fill(int parameter, long firstRow, Span<double> values) =>
        Fill(parameter, readParameter, firstRow, values);

    /// <summary>Gives consecutive rows their values. It reads each level about once; the rest is copying.</summary>
    public void Fill<T>(int column, LevelReader<T> read, long firstRow, Span<T> values)
    {
        if (values.IsEmpty)
        {
            return;
        }

        Span<T> cycle = values[..(int)Math.Min(values.Length, Stride * Factor.LevelCount)];
        long firstLevel = firstRow / Stride % Factor.LevelCount;
        long rowsPassed = firstRow % Stride;
        int levels = (int)((rowsPassed + cycle.Length - 1) / Stride) + 1;
        int beforeWrap = (int)Math.Min(levels, Factor.LevelCount - firstLevel);

        read(column, firstLevel, cycle[..beforeWrap]);
        read(column, 0, cycle[beforeWrap..levels]);
        if (Stride > 1)
        {
            Stretch(cycle, levels, rowsPassed);
        }

        Repeat(values, cycle.Length);
    }

    private static void Repeat<T>(Span<T> values, int period)
    {
        for (int filled = period; filled < values.Length; filled *= 2)
        {
            values[..Math.Min(filled, values.Length - filled)].CopyTo(values[filled..]);
        }
    }

    // Turns each of the first values into a run, from the back so that none is overwritten before it is used.
    private void Stretch<T>(Span<T> values, int levels, long rowsPassed)
    {
        int end = values.Length;
        for (int level = levels - 1; level >= 0; level--)
        {
            int start = (int)Math.Max(level * Stride - rowsPassed, 0);
            values[start..end].Fill(values[level]);
            end = start;
        }
    }
}
