using HpcSweep.Language;
using nietras.SeparatedValues;

namespace HpcSweep.Data;

/// <summary>
/// Splits text into rows of cells, and knows where each cell lies. A row may span lines inside quotes.
/// </summary>
internal sealed class SplitLines(TextReader text, char separator, string path, int linesBefore) : IDisposable
{
    // Most rows of a large file are passed over after a look at a cell or two, so this is filled only on demand.
    private readonly List<(int Start, int Length)> cells = [];
    private SepReader? reader;
    private int nextLine = linesBefore + 1;
    private int line;
    private string? rowText;

    public int Count => separator == ' ' ? Locate().Count : reader!.Current.ColCount;

    /// <summary>The row as it stands in the file.</summary>
    public ReadOnlySpan<char> Raw => reader!.Current.Span;

    public bool SpansLines => nextLine > line + 1;

    public static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    /// <exception cref="SweepException">The row is too long.</exception>
    public bool MoveNext()
    {
        line = nextLine;
        rowText = null;
        cells.Clear();
        if (!ReadRow())
        {
            return false;
        }

        SepReader.Row row = reader!.Current;
        nextLine = line + 1 + (row.Span.Contains('"') ? CountLineBreaks(row.Span) : 0);
        return true;
    }

    /// <summary>A cell without padding but with its quotes; empty if the row has no such cell.</summary>
    public ReadOnlySpan<char> RawCell(int index) => index < 0 || index >= Count ? []
        : separator == ' ' ? Raw.Slice(cells[index].Start, cells[index].Length)
        : reader!.Current[index].Span.Trim();

    public ReadOnlySpan<char> Cell(int index)
    {
        ReadOnlySpan<char> cell = RawCell(index);
        if (!IsQuoted(cell))
        {
            return cell;
        }

        cell = cell[1..^1];
        return cell.ContainsAny('"', '\r') ? cell.ToString().Replace("\"\"", "\"").Replace("\r\n", "\n") : cell;
    }

    /// <summary>How many cells there are, up to the last that holds something.</summary>
    public int CountFilled()
    {
        int count = Count;
        while (count > 0 && Cell(count - 1).IsEmpty)
        {
            count--;
        }

        return count;
    }

    /// <summary>A cell that the row lacks is placed at the row's nearer end.</summary>
    public Place PlaceOf(int index)
    {
        rowText ??= Raw.ToString();
        (int start, int length) = index < 0 ? (0, 0) : index < Count ? Locate()[index] : (rowText.Length, 0);
        if (!SpansLines)
        {
            return new Place(path, line, start + 1, Math.Max(length, 1), rowText);
        }

        ReadOnlySpan<char> before = rowText.AsSpan(0, start);
        int lineStart = before.LastIndexOfAny('\r', '\n') + 1;
        string lineText = rowText[lineStart..].Split(['\r', '\n'], 2)[0];
        return new Place(path, line + CountLineBreaks(before), start - lineStart + 1, 1, lineText);
    }

    public void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private static int CountLineBreaks(ReadOnlySpan<char> span) =>
        span.Count('\n') + span.Count('\r') - span.Count("\r\n");

    private List<(int Start, int Length)> Locate()
    {
        if (cells.Count > 0)
        {
            return cells;
        }

        SepReader.Row row = reader!.Current;
        for (int i = 0, start = 0; i < row.ColCount; i++)
        {
            ReadOnlySpan<char> padded = row[i].Span;
            ReadOnlySpan<char> cell = padded.TrimStart();

            // Where spaces separate the cells, any run of them is one separator.
            if (separator != ' ' || !cell.IsEmpty)
            {
                cells.Add((start + padded.Length - cell.Length, cell.TrimEnd().Length));
            }

            start += padded.Length + 1;
        }

        return cells;
    }

    private bool ReadRow()
    {
        try
        {
            reader ??= Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .From(text);
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw new SweepException(Diagnostic.Error(
                "this row is longer than the limit of 16 million characters",
                new Place(path, line, 1, 1, ""),
                "look for a \" that is never closed"));
        }
    }
}
