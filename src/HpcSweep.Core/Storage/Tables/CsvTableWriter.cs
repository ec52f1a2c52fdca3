using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace HpcSweep.Storage;

/// <summary>Writes batches of columns as CSV. Numbers keep every digit, and null is an empty cell.</summary>
internal sealed partial class CsvTableWriter : IDisposable
{
    private const int ChunkLength = 1 << 15;

    private readonly TextWriter target;
    private readonly SepWriter writer;

    // Standard output is flushed after every write, so it must get few.
    private readonly StringWriter chunk = new();

    public CsvTableWriter(TextWriter target, IReadOnlyList<ResultColumn> columns)
    {
        this.target = target;
        writer = Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(chunk, true);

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
            WriteRow(batch, row);
            if (chunk.GetStringBuilder().Length >= ChunkLength)
            {
                PassOn();
            }
        }

        PassOn();
        batch.Clear();
    }

    public void Dispose()
    {
        writer.Dispose();
        chunk.Dispose();
    }

    // A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe keeps it text.
    private static string AsText(string cell) => PlainNumber().IsMatch(cell) ? cell : FormulaStart().Replace(cell, "'");

    [GeneratedRegex(@"\A *[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)? *\z")]
    private static partial Regex PlainNumber();

    // One that splits on semicolons or tabs does not see our quotes, so a cell may also start after a separator.
    [GeneratedRegex("""\A(?=[\t\r]|\s*[=+\-@])|(?<=[;\t\r\n])(?=("|[^\S\t\r\n])*[=+\-@])""")]
    private static partial Regex FormulaStart();

    private void WriteRow(ColumnBatch batch, int row)
    {
        using SepWriter.Row line = writer.NewRow();
        for (int i = 0; i < batch.Buffers.Count; i++)
        {
            string cell = batch.Text(i, row) ?? "";
            line[i].Set(batch.Buffers[i].Column.Kind is ColumnKind.Text or ColumnKind.Label ? AsText(cell) : cell);
        }
    }

    private void PassOn()
    {
        target.Write(chunk.GetStringBuilder());
        chunk.GetStringBuilder().Clear();
    }
}
