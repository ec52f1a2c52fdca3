using System.Text;
using nietras.SeparatedValues;

namespace HpcSweep.Storage;

/// <summary>Writes batches of columns as UTF-8 CSV. Numbers keep every digit, and null is an empty cell.</summary>
internal sealed class CsvTableWriter : IDisposable
{
    private readonly StreamWriter text;
    private readonly SepWriter writer;

    public CsvTableWriter(Stream stream, IReadOnlyList<ResultColumn> columns)
    {
        text = new StreamWriter(stream, new UTF8Encoding(false), bufferSize: 1 << 16, leaveOpen: true);
        writer = Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(text, true);

        using SepWriter.Row header = writer.NewRow();
        for (int i = 0; i < columns.Count; i++)
        {
            header[i].Set(AsText(columns[i].Name));
        }
    }

    /// <summary>Writes the batch, and empties it.</summary>
    public void Drain(ColumnBatch batch)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            using SepWriter.Row line = writer.NewRow();
            for (int i = 0; i < batch.Buffers.Count; i++)
            {
                string cell = batch.Text(i, row) ?? "";
                line[i].Set(batch.Buffers[i].Column.Kind is ColumnKind.Text or ColumnKind.Label ? AsText(cell) : cell);
            }
        }

        batch.Clear();
    }

    public void Dispose()
    {
        writer.Dispose();
        text.Dispose();
    }

    // A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe keeps it text.
    private static string AsText(string cell) =>
        cell is ['\t' or '\r', ..] || cell.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{cell}" : cell;
}
