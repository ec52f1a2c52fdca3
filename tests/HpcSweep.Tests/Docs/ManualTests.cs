using System.Globalization;
using System.Text.RegularExpressions;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Docs;

/// <summary>
/// Runs what the manual prints. A TOML block is a whole sweep unless it starts with a comment that is not a file's
/// name. It is saved under that name, or else under the last one mentioned before it, and so is a CSV block.
/// A table straight after a sweep or a query is its result. In a query, out/NAME holds the results of the page's own
/// NAME.toml, or else of the shipped sweep of that name.
/// </summary>
public sealed partial class ManualTests : IDisposable
{
    private const string TableAfter = @"(\n\n(?<header>\|.*)\n\|-.*(\n(?<row>\|.*))+)?";

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> PagesWithExamples =>
        [.. Manual.Pages.Where(page => WholeSweep().IsMatch(Manual.Read(page)) || Query().IsMatch(Manual.Read(page)))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(PagesWithExamples))]
    public void The_sweeps_of_a_page_run_and_its_tables_hold_what_they_give(string page)
    {
        string text = Manual.Read(page);
        foreach (Match block in Csv().Matches(text))
        {
            scratch.Write(CsvName().Matches(text[..block.Index])[^1].Value, block.Groups["body"].Value);
        }

        foreach (Match block in WholeSweep().Matches(text))
        {
            string before = text[..block.Groups["body"].Index];
            string name = SweepName().Matches(before).LastOrDefault()?.Groups["name"].Value ?? "sweep";
            Run(scratch.Write($"{name}.toml", block.Groups["body"].Value), name);
            CheckResults(block, name);
        }

        foreach (Match block in Query().Matches(text))
        {
            string query = ResultFolder().Replace(
                block.Groups["body"].Value, folder => $"'{ResultsOf(folder.Groups["name"].Value)}");
            List<object?[]> rows = Sql.Rows(query);
            Assert.True(rows.Count > 0, $"No rows from: {query}");
            if (block.Groups["row"].Success)
            {
                Assert.Equal(block.Groups["row"].Captures.Select(row => row.Value), rows.Select(AsTableRow));
            }
        }
    }

    [Fact]
    public void Each_translation_runs_when_it_is_added_to_the_model_of_its_page()
    {
        string text = Manual.Read("docs/translating.md");
        scratch.Write("sir.toml", WholeSweep().Match(text).Groups["body"].Value);
        string[] cells =
            [.. Translation().Matches(text).Select(row => Cells(row.Value)[^1]).Where(cell => cell.StartsWith('`'))];

        Assert.NotEmpty(cells);
        foreach (string cell in cells)
        {
            IEnumerable<string> lines = Code().Matches(cell).Select(code => code.Groups[1].Value);
            Run(scratch.Write("row.toml", string.Join('\n', lines.Prepend("extends = 'sir.toml'"))), "row");
        }
    }

    private static string[] Cells(string row) => row.Trim('|').Split('|', StringSplitOptions.TrimEntries);

    private static string AsTableRow(object?[] row) =>
        $"| {string.Join(" | ", row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))} |";

    /// <summary>A value as the page would print it: a number need only round to the digits shown.</summary>
    private static string AsShown(object? value, string shown) => value switch
    {
        null => "null",
        bool truth => truth ? "true" : "false",
        double number when RoundsTo(number, shown) => shown,
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static bool RoundsTo(double number, string shown)
    {
        const double SolverTolerance = 1e-6;
        double lastDigit = Math.Pow(10, shown.Split('.') is [_, string decimals] ? -decimals.Length : 0);
        return double.TryParse(shown, CultureInfo.InvariantCulture, out double written)
            && Math.Abs(number - written) <= (lastDigit / 2) + (SolverTolerance * Math.Abs(number));
    }

    // A table that explains keys has headings such as "Key", and one of results has the columns' names as code.
    private void CheckResults(Match sweep, string name)
    {
        string[] columns = Cells(sweep.Groups["header"].Value);
        if (!columns.All(column => column.StartsWith('`')))
        {
            return;
        }

        string chosen = string.Join(", ", columns).Replace('`', '"');
        List<object?[]> rows = Sql.Rows($"SELECT {chosen} FROM '{ResultsOf(name)}/results/*.parquet' ORDER BY row");
        string[][] shown = [.. sweep.Groups["row"].Captures.Select(row => Cells(row.Value))];
        Assert.Equal(shown.Length, rows.Count);
        Assert.Equal(
            shown.Select(cells => $"{name}: {string.Join(' ', cells)}"),
            rows.Zip(shown, (row, cells) => $"{name}: {string.Join(' ', row.Zip(cells, AsShown))}"));
    }

    private string ResultsOf(string name)
    {
        string folder = scratch.PathOf($"out/{name}");
        if (!Directory.Exists(folder))
        {
            string file = $"{name}.toml";
            string[] shipped = Directory.GetFiles(Repository.PathOf("sweeps"), file, SearchOption.AllDirectories);
            Assert.True(shipped.Length == 1, $"A query reads out/{name}, but neither its page nor sweeps/ has {file}.");
            Run(shipped[0], name);
        }

        return folder;
    }

    private void Run(string file, string name)
    {
        string folder = scratch.PathOf($"out/{name}");
        CommandRun run = CommandRun.Succeeding("run", file, "--out", folder, "--overwrite", "--no-plots", "--quiet");
        Assert.True(!run.Error.Contains("warning", StringComparison.Ordinal), run.Error);
    }

    [GeneratedRegex(@"^```toml\n(# [\w-]+\.toml\n|(?!#))(?<body>(?s:.*?))^```" + TableAfter, RegexOptions.Multiline)]
    private static partial Regex WholeSweep();

    [GeneratedRegex(@"^```sql\n(?<body>(?s:.*?))^```" + TableAfter, RegexOptions.Multiline)]
    private static partial Regex Query();

    [GeneratedRegex(@"^```csv\n(?<body>(?s:.*?))^```", RegexOptions.Multiline)]
    private static partial Regex Csv();

    [GeneratedRegex(@"(?<name>[\w-]+)\.toml")]
    private static partial Regex SweepName();

    [GeneratedRegex(@"[\w-]+\.csv")]
    private static partial Regex CsvName();

    [GeneratedRegex(@"'out/(?<name>[\w-]+)")]
    private static partial Regex ResultFolder();

    [GeneratedRegex(@"^(\|[^|\n]*){5}\|$", RegexOptions.Multiline)]
    private static partial Regex Translation();

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Code();
}
