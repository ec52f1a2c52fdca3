using System.Runtime.InteropServices;

namespace HpcSweep.Engine;

/// <summary>The time series of a block, ordered by row and then by time. NaN stands for null.</summary>
internal sealed class SeriesPoints(int columnCount)
{
    /// <summary>Each point's row, counted from the block's first.</summary>
    public List<int> Rows { get; } = [];

    public List<double> Times { get; } = [];

    public List<double>[] Columns { get; } = [.. Enumerable.Range(0, columnCount).Select(_ => new List<double>())];

    /// <summary>Makes room at once. Growing by doubling would take up to four times the memory.</summary>
    public void Reserve(int points)
    {
        Rows.EnsureCapacity(points);
        Times.EnsureCapacity(points);
        foreach (List<double> column in Columns)
        {
            column.EnsureCapacity(points);
        }
    }

    /// <summary>Adds some points of another series, as those of one row.</summary>
    public void Append(SeriesPoints source, Range points, int row)
    {
        Times.AddRange(CollectionsMarshal.AsSpan(source.Times)[points]);
        Rows.AddRange(Enumerable.Repeat(row, Times.Count - Rows.Count));
        for (int column = 0; column < Columns.Length; column++)
        {
            Columns[column].AddRange(CollectionsMarshal.AsSpan(source.Columns[column])[points]);
        }
    }

    public void Clear()
    {
        Rows.Clear();
        Times.Clear();
        foreach (List<double> column in Columns)
        {
            column.Clear();
        }
    }
}
