namespace HpcSweep.Storage;

/// <summary>Some consecutive rows of a table, a column at a time.</summary>
internal sealed class ColumnBatch(IEnumerable<ResultColumn> columns)
{
    public IReadOnlyList<ColumnBuffer> Buffers { get; } = [.. columns.Select(ColumnBuffer.For)];

    public int Count => Buffers[0].Count;

    /// <inheritdoc cref="ColumnBuffer.AsNumbers"/>
    public ReadOnlySpan<double> Numbers(int column) => Buffers[column].AsNumbers();

    /// <inheritdoc cref="ColumnBuffer.TextAt"/>
    public string? Text(int column, int row) => Buffers[column].TextAt(row);

    public void Clear()
    {
        foreach (ColumnBuffer buffer in Buffers)
        {
            buffer.Clear();
        }
    }
}
