using HpcSweep.Storage;

namespace HpcSweep.Reuse;

/// <summary>A row group in memory: the row number of each line, and some columns that are held as doubles.</summary>
internal sealed class StoredGroup(ResultColumn[] columns)
{
    private readonly ColumnBatch batch = new([RowColumn, .. columns]);

    public static ResultColumn RowColumn { get; } = new("row", ColumnRole.Row, ColumnKind.Integer);

    public ReadOnlySpan<long?> Rows => ((IntegerBuffer)batch.Buffers[0]).Values;

    public ReadOnlySpan<double> this[int column] => batch.Numbers(column + 1);

    public void Read(ParquetTableReader reader, int index)
    {
        batch.Clear();
        reader.AppendGroup(index, batch);
    }

    /// <summary>The first line of this row or a later one; the number of lines if there is none.</summary>
    public int FirstLineFrom(long row)
    {
        ReadOnlySpan<long?> rows = Rows;
        (int low, int high) = (0, rows.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = rows[middle] < row ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
