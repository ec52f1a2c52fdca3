using HpcSweep.Language;
using HpcSweep.Storage;

namespace HpcSweep;

/// <summary>Named columns of equal length.</summary>
public sealed class ResultTable
{
    internal ResultTable(ColumnBatch batch)
    {
        Batch = batch;
        ColumnNames = [.. batch.Buffers.Select(buffer => buffer.Column.Name)];
    }

    /// <summary>The length of every column.</summary>
    public int RowCount => Batch.Count;

    /// <summary>The names of the columns, in order.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    internal ColumnBatch Batch { get; }

    /// <summary>A copy of a column of numbers, with NaN for null. A boolean column gives 1 and 0.</summary>
    /// <param name="column">The column's name.</param>
    /// <exception cref="ArgumentException">There is no such column, or it holds text.</exception>
    public double[] GetNumbers(string column)
    {
        ColumnBuffer buffer = Find(column);
        return buffer.Column.Kind is ColumnKind.Label or ColumnKind.Text or ColumnKind.Date
            ? throw new ArgumentException($"The column '{column}' holds text: use {nameof(GetTexts)}.", nameof(column))
            : buffer.AsNumbers().ToArray();
    }

    /// <summary>A copy of any column, such as <c>status</c>, as text. Numbers keep every digit.</summary>
    /// <param name="column">The column's name.</param>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public string?[] GetTexts(string column) => [.. Enumerable.Range(0, RowCount).Select(Find(column).TextAt)];

    private ColumnBuffer Find(string column) =>
        Batch.Buffers.FirstOrDefault(buffer => buffer.Column.Name == column)
        ?? throw new ArgumentException(
            $"There is no column '{column}': {NearestName.HintOrList(column, ColumnNames)}", nameof(column));
}
