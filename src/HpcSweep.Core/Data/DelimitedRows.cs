using System.Text;
using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>The rows of a CSV or TSV file. It passes over comments and blank rows, and refuses ragged ones.</summary>
internal sealed class DelimitedRows : IRowReader
{
    private const int SampledCharacters = 1 << 21;
    private const int MaxLinesBeforeHeader = 10_000;
    private const int MaxColumns = 200_000;

    private readonly DelimitedLayout layout;
    private readonly SplitLines lines;
    private readonly NumberReader numbers;
    private readonly bool isSheet;
    private long warmUpPassed;

    // 1 while on a header that lacks its first cell.
    private int shift;

    /// <param name="file">The text, which this takes over.</param>
    /// <param name="path">What messages call it.</param>
    /// <param name="wantedNames">Names that the header may hold, or null if there need be no header.</param>
    /// <param name="isSheet">Whether it comes from a workbook, so that tabs divide it and no row is ragged.</param>
    public DelimitedRows(Stream file, string path, HashSet<string>? wantedNames, bool isSheet = false)
    {
        this.isSheet = isSheet;
        Encoding encoding = UserText.DetectEncoding(file);
        List<string> start = ReadFirstLines(file, encoding, path);
        layout = DelimitedLayout.Detect(start, wantedNames, isSheet ? '\t' : null);
        WarmUpRows = StanOutput.CountWarmUp(
            start.Take(layout.LinesBefore),
            start.ElementAtOrDefault(layout.LinesBefore) ?? "",
            ReadLines(file, encoding).Skip(layout.LinesBefore + 1));

        // Titles never reach the splitter, which would take a lone quote in one as the start of a cell.
        TextReader text = UserText.OpenReader(file, encoding);
        for (int i = 0; i < layout.LinesBefore; i++)
        {
            text.ReadLine();
        }

        if (layout.HeaderIsComment)
        {
            while (text.Read() is not ('#' or -1))
            {
            }
        }

        lines = new SplitLines(text, layout.Separator, path, layout.LinesBefore);
        numbers = new NumberReader(this, commaIsExpected: layout.Separator == ';');
    }

    public int Width { get; private set; }

    public long WarmUpRows { get; }

    public bool MoveNext()
    {
        shift = 0;
        while (lines.MoveNext())
        {
            RefuseStrayQuotes();
            int filled = lines.CountFilled();
            if (filled == 0 || IsComment())
            {
                continue;
            }

            if (Width == 0)
            {
                shift = layout.HeaderLacksFirstCell ? 1 : 0;
                int count = isSheet ? lines.Count : filled;
                Width = count <= MaxColumns ? count + shift : throw Fault($"more than {MaxColumns:N0} columns", 0);
            }
            else if (warmUpPassed < WarmUpRows)
            {
                warmUpPassed++;
                continue;
            }
            else if (filled > Width || lines.Count < Width)
            {
                throw Ragged(filled > Width ? filled : lines.Count);
            }

            return true;
        }

        numbers.RefuseIfAmbiguous();
        return false;
    }

    public CellKind KindOf(int column) => CellKind.Text;

    public bool IsMissing(int column) => Text(column).IsEmpty;

    public ReadOnlySpan<char> Text(int column) => lines.Cell(column - shift);

    public double? Number(int column) => numbers.Read(column);

    public Place PlaceOf(int column) => lines.PlaceOf(column - shift);

    public void Dispose() => lines.Dispose();

    private static IEnumerable<string> ReadLines(Stream file, Encoding encoding)
    {
        file.Position = 0;
        using var reader = new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static List<string> ReadFirstLines(Stream file, Encoding encoding, string path)
    {
        file.Position = 0;
        using var reader = new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false, leaveOpen: true);
        var buffer = new char[Math.Min(file.Length, SampledCharacters)];
        using var start = new StringReader(new string(buffer, 0, reader.ReadBlock(buffer)));

        var lines = new List<string>();
        while (lines.Count < MaxLinesBeforeHeader && start.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        bool lastIsCut = start.Peek() < 0 && !reader.EndOfStream;
        if (lastIsCut)
        {
            lines.RemoveAt(lines.Count - 1);
        }

        return lines.Count > 0 || !lastIsCut
            ? lines
            : throw new SweepException(Diagnostic.Error(
                "the first line is longer than the limit of 2 million characters", new Place(path, 1, 1, 1, "")));
    }

    // A quote that is never closed would otherwise swallow the rows after it without a word.
    private void RefuseStrayQuotes()
    {
        for (int i = 0; lines.SpansLines && i < lines.Count; i++)
        {
            ReadOnlySpan<char> cell = lines.RawCell(i);
            bool isWellQuoted = SplitLines.IsQuoted(cell) && cell[1..^1].Count('"') == 2 * cell[1..^1].Count("\"\"");
            if (cell.ContainsAny('\r', '\n') && !isWellQuoted)
            {
                throw Fault("a \" in this cell is not closed", i, "quote the cell, and double any \" inside it");
            }
        }
    }

    private bool IsComment()
    {
        ReadOnlySpan<char> first = lines.RawCell(0);
        if (first is not ['#', ..] || Width == 0)
        {
            return first is "```";
        }

        // Such as #N/A or #12: taking that for a comment would lose a row.
        bool mayBeData = lines.Count == Width && lines.Raw.TrimStart() is ['#', not (' ' or '#'), ..];
        if (mayBeData)
        {
            throw Fault(
                "this may be a comment or a row of data", 0, "start a comment with '# ', or put the cell in quotes");
        }

        return true;
    }

    private SweepException Ragged(int count) => Fault(
        $"this row has {count} {(count == 1 ? "cell" : "cells")}, but the first row has {Width}",
        Math.Min(count, Width),
        count > Width && layout.Separator == ','
            ? "name every column, write numbers as 1234.5, and put text that has a comma in quotes"
            : "give every row a cell for each column");

    private SweepException Fault(string message, int column, string? hint = null) =>
        new(Diagnostic.Error(message, lines.PlaceOf(column), hint));
}
