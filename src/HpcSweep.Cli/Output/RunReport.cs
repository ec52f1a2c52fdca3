using System.Globalization;
using HpcSweep.Language;
using HpcSweep.Storage;

namespace HpcSweep.Cli.Output;

/// <summary>The lines that close a run.</summary>
internal static class RunReport
{
    private const int PreviewRows = 5;
    private const int PreviewWidth = 116;
    private const int LongestCell = 24;

    public static string Work(RunSummary summary)
    {
        long kept = summary.RowCount - summary.RowsComputed - summary.RowsReused;
        if (kept == summary.RowCount)
        {
            return kept == 0 ? "Nothing to compute." : $"{Wording.Count(kept, "row")} done already.";
        }

        double seconds = summary.Elapsed.TotalSeconds;
        return $"{Wording.Count(summary.RowsComputed, "row")}{(summary.RowsReused > 0 ? " computed" : "")}"
            + $" in {Wording.Duration(seconds)}"
            + (summary.SetSteps > 0 ? $", {Wording.Rate(summary.SetSteps / seconds)} solver steps a second" : "")
            + (summary.RowsReused > 0 ? $"; {summary.RowsReused:N0} reused" : "")
            + (kept > 0 ? $"; {kept:N0} more kept from before." : ".");
    }

    /// <summary>How many rows have each status and each method, and how many nulls each column has.</summary>
    public static IEnumerable<string> Counts(Manifest manifest, Tally tally)
    {
        string[] statuses = NonZero(manifest.Columns[^1].Labels!, tally.Statuses());
        if (statuses.Length > 0)
        {
            string[] nulls = NonZero(manifest.Columns.Select(column => column.Name), tally.Nulls);
            yield return $"Status: {string.Join(", ", statuses)}";
            yield return $"Nulls: {(nulls.Length > 0 ? NearestName.List(nulls) : "none")}";
        }

        if (tally.CountsOf(Tally.MethodPrefix) is { Count: > 0 } methods)
        {
            yield return $"Methods: {string.Join(", ", methods.Select(method => $"{method.Name} {method.Rows:N0}"))}";
        }
    }

    /// <summary>The first rows, with as many columns as fit on a line.</summary>
    public static IEnumerable<string> Preview(StoredResults stored)
    {
        ResultColumn[] columns = [.. stored.Manifest.Columns.Take(PreviewWidth / TextTable.Gap.Length)];
        var batch = new ColumnBatch(columns);
        _ = stored.AppendGroups(TableKind.Results, batch).Any(grown => grown.Count >= PreviewRows);

        string[][] rows =
        [
            [.. columns.Select(column => Clip(column.Name))],
            .. Enumerable.Range(0, Math.Min(batch.Count, PreviewRows))
                .Select(row => columns.Select((_, i) => Clip(Cell(batch, i, row))).ToArray()),
        ];
        int shown = CountFitting(TextTable.Widths(rows));
        int hidden = stored.Manifest.Columns.Count - shown;
        IEnumerable<string> lines = TextTable.Lines(rows.Select(row => row[..shown]));
        return hidden > 0 ? lines.Append($"and {Wording.Count(hidden, "more column")}") : lines;
    }

    private static int CountFitting(int[] widths)
    {
        int count = 0;
        for (int room = PreviewWidth; count < widths.Length && widths[count] <= room; count++)
        {
            room -= widths[count] + TextTable.Gap.Length;
        }

        return count;
    }

    private static string[] NonZero(IEnumerable<string> names, long[] counts) =>
        [.. names.Zip(counts).Where(pair => pair.Second > 0).Select(pair => $"{pair.First} {pair.Second:N0}")];

    private static string Cell(ColumnBatch batch, int column, int row) => batch.Text(column, row) switch
    {
        null => "null",
        _ when batch.Buffers[column].Column.Kind == ColumnKind.Number =>
            batch.Numbers(column)[row].ToString("g6", CultureInfo.InvariantCulture),
        string text => text,
    };

    private static string Clip(string text) => text.Length <= LongestCell ? text : text[..(LongestCell - 3)] + "...";
}
