using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>
/// Turns a sheet of an .xlsx workbook into tab-separated text, a line for each row, so that its titles and its header
/// are found as those of a text file are.
/// </summary>
internal static class Workbook
{
    public const int MaxUnpackedMegabytes = 256;

    // Excel keeps a time of day as a moment of its day zero.
    private static readonly DateTime DayZero = new(1899, 12, 31);

    // The library asks for Windows-1252 even where it has no use for it.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <exception cref="SweepException">It is no workbook, is too large, or lacks the sheet.</exception>
    public static MemoryStream ReadSheet(Stream file, DataSource source)
    {
        try
        {
            CheckArchive(file, source);
            file.Position = 0;
            using IExcelDataReader book = ExcelReaderFactory.CreateOpenXmlReader(file, new() { LeaveOpen = true });
            MoveToSheet(book, source);
            return AsText(book, source);
        }
        catch (OutOfMemoryException)
        {
            throw UserFile.OutOfMemory(source);
        }
        catch (Exception error) when (error is not SweepException)
        {
            // The library meets a damaged file with whatever exception its parsing happens to raise.
            throw source.Unreadable("it is a spreadsheet or a zip archive, and is damaged", "save it again, or as CSV");
        }
    }

    // .NET unpacks no more of an entry than the size that it declares.
    private static void CheckArchive(Stream file, DataSource source)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
        {
            throw source.Unreadable(
                "it is a zip archive, or a spreadsheet that is not .xlsx", "unpack it, or save it as .xlsx or CSV");
        }

        if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedMegabytes << 20)
        {
            throw TooLarge(source);
        }
    }

    private static SweepException TooLarge(DataSource source) => source.Unreadable(
        $"unpacked, it is larger than the limit of {MaxUnpackedMegabytes} MB", "save the sheet as CSV");

    private static void MoveToSheet(IExcelDataReader book, DataSource source)
    {
        List<(string Name, bool IsInUse)> sheets = [];
        do
        {
            sheets.Add((book.Name, book.FieldCount > 0 && book.VisibleState == "visible"));
        }
        while (book.NextResult());

        int chosen = source.Sheet is { } name ? Find(name, sheets, source) : OnlyOneInUse(sheets, source);
        book.Reset();
        for (int i = 0; i < chosen; i++)
        {
            book.NextResult();
        }
    }

    // Excel itself ignores the case of a sheet's name.
    private static int Find(string name, List<(string Name, bool IsInUse)> sheets, DataSource source)
    {
        int found = sheets.FindIndex(x => x.Name.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return found >= 0 ? found : throw source.Unsuitable(
            $"has no sheet {DiagnosticText.Quote(name)}",
            NearestName.HintOrList(name, [.. sheets.Select(sheet => sheet.Name)]));
    }

    private static int OnlyOneInUse(List<(string Name, bool IsInUse)> sheets, DataSource source)
    {
        string[] names = [.. sheets.Where(sheet => sheet.IsInUse).Select(sheet => TomlText.Quote(sheet.Name))];
        return names.Length <= 1
            ? Math.Max(sheets.FindIndex(sheet => sheet.IsInUse), 0)
            : throw source.Unsuitable(
                $"has {names.Length} sheets: {NearestName.List(names)}", $"choose one: add sheet = {names[0]}");
    }

    private static MemoryStream AsText(IExcelDataReader sheet, DataSource source)
    {
        var text = new MemoryStream();
        using var writer = new StreamWriter(text, Encoding.UTF8, leaveOpen: true) { AutoFlush = true, NewLine = "\n" };
        long? footnotesStart = null;
        bool hasTable = false;
        while (sheet.Read())
        {
            string[] cells = [.. Enumerable.Range(0, sheet.FieldCount).Select(column => TextOf(sheet, column))];
            string[] filled = Array.FindAll(cells, cell => cell != "");
            hasTable |= filled.Length > 1;

            // Footnotes are the lone texts that follow the table after a blank row.
            if (filled.Length == 0 && hasTable)
            {
                footnotesStart ??= text.Length;
            }
            else if (filled is not [var lone] || NumberReader.IsNumber(lone) || DateText.IsDate(lone))
            {
                footnotesStart = null;
            }

            writer.WriteLine(string.Join('\t', cells.Select(Quoted)));
            if (text.Length > MaxUnpackedMegabytes << 20)
            {
                throw TooLarge(source);
            }
        }

        text.SetLength(footnotesStart ?? text.Length);
        return text;
    }

    // The library gives null for an error such as #N/A.
    private static string TextOf(IExcelDataReader sheet, int column) => sheet.GetValue(column) switch
    {
        null => "",
        DateTime moment when moment.Date == DayZero => moment.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        DateTime moment => DateText.Write(moment),
        TimeSpan duration => duration.TotalDays.ToString(CultureInfo.InvariantCulture),
        bool truth => truth ? "true" : "false",
        var value => Convert.ToString(value, CultureInfo.InvariantCulture)!
            .ReplaceLineEndings(" ").Replace('\t', ' ').Trim(),
    };

    private static string Quoted(string cell) =>
        cell.Contains('"') || cell is ['#', not ' ', ..] or "#" ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
}
