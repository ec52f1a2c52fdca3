using HpcSweep.Data;
using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>A value at a time, with the numbers of any further columns that were asked for.</summary>
internal sealed record DataPoint(double Time, double Value, IReadOnlyList<double> Extras, Place Place);

/// <summary>At least one point. The times rise strictly, and dates have become days since the origin.</summary>
internal sealed record TimeSeries(IReadOnlyList<DataPoint> Points, bool HasDates);

/// <summary>
/// Reads values through time from a file, for one element or for each of a group. The file may be long (a row for each
/// time and label), have a column for each label, or be wide (a row for each label, under headings that are dates).
/// </summary>
internal sealed class TimeSeriesFile
{
    private readonly TableReader keys;
    private readonly IReadOnlyList<Dimension> dimensions;
    private readonly IReadOnlyList<int[]> wanted;
    private readonly IReadOnlyList<string> extras;
    private readonly string? time;
    private readonly string? value;
    private readonly string[] index;
    private readonly ColumnChoice? columns;
    private int gaps;

    /// <param name="keys">The table that names the file. It may hold <see cref="Keys"/>.</param>
    /// <param name="dimensions">What its name runs over; none for a single series.</param>
    /// <param name="wanted">The positions along those of each series that is needed.</param>
    /// <param name="extras">Further columns of numbers, for <see cref="DataPoint.Extras"/>.</param>
    public TimeSeriesFile(
        TableReader keys, IReadOnlyList<Dimension> dimensions, IReadOnlyList<int[]> wanted, params string[] extras)
    {
        (this.keys, this.dimensions, this.wanted, this.extras) = (keys, dimensions, wanted, extras);
        (time, value) = (keys.Text("time")?.Value, keys.Text("value")?.Value);
        (index, columns) = (SourceKeys.Index(keys), ColumnChoice.Read(keys));
    }

    public static string[] Keys { get; } = [.. SourceKeys.All, "time", "value", "index", "columns"];

    /// <summary>Whose times messages say they are.</summary>
    public string Owner { get; init; } = "a curve's";

    private bool IsWide => keys["time"] is null && keys["value"] is null;

    private bool HasColumnForEachLabel => dimensions.Count == 1 && time is not null && value is null && index is [];

    private string[] NamedColumns =>
        [.. new[] { time, value }.OfType<string>(), .. index, .. extras, .. columns?.Names ?? []];

    /// <summary>The series at each wanted position; null once a mistake has been reported.</summary>
    public Func<int[], TimeSeries>? Read(InputFiles files, Moment? origin)
    {
        if (!IsWide && !HasColumnForEachLabel && (time is null || value is null))
        {
            keys.Require("time", "value");
            return null;
        }

        if (columns is not null && !HasColumnForEachLabel)
        {
            string hint = "it goes with 'time' alone, under a name such as \"x[region]\"";
            keys.Problems.Error("'columns' names a column for each label of one dimension", columns.Span, hint);
            return null;
        }

        return files.ReadData(keys, origin, Read);
    }

    private Func<int[], TimeSeries> Read(DataSource source)
    {
        using NamedTable table = DataFile.OpenTable(source, NamedColumns);
        if (!HasColumnForEachLabel && index.Length != dimensions.Count)
        {
            throw WrongIndex(source);
        }

        Func<int[], TimeSeries> read = IsWide ? ReadWide(table) : ReadLong(table);
        Dictionary<string, TimeSeries> series = wanted.ToDictionary(at => string.Join(',', at), read);
        keys.Problems.AddRange(table.Remarks());
        if (gaps > 0)
        {
            string count = gaps == 1 ? "1 empty or NA value" : $"{gaps:N0} empty or NA values";
            string column = value is null ? "" : $"the column {DiagnosticText.Quote(value)} of ";
            keys.Problems.Note($"passed over {count} in {column}{Path.GetFileName(source.Path)}");
        }

        return at => series[string.Join(',', at)];
    }

    private SweepException WrongIndex(DataSource source) => new(dimensions.Count == 0
        ? Diagnostic.Error(
            "'index' is for a series for each label",
            keys["index"]!.Span,
            "put a dimension in the name, as in \"x[region]\", or pick rows with 'where'")
        : Diagnostic.Error(
            $"'index' must name the column of labels for {string.Join(" and for ", dimensions.Select(x => x.Name))}",
            keys["index"]?.Span ?? keys.Span,
            LayoutHints.ForLabels(source, dimensions, value) ?? "as in index = [\"region\"]"));

    private Func<int[], TimeSeries> ReadLong(NamedTable table)
    {
        int timeAt = table.PositionOf(time!);
        int[] values = HasColumnForEachLabel ? ColumnsOfLabels(table) : [table.PositionOf(value!)];
        int[] kept = [.. values, .. extras.Select(table.PositionOf)];
        var form = new LongForm(table, index, HasColumnForEachLabel ? [] : dimensions, kept, timeAt);
        Func<int[], List<DataCell[]>> rowsOf = Sort(form, HasColumnForEachLabel ? [[]] : wanted);
        var dates = DateReader.ForColumn(table, timeAt);
        return at =>
        {
            List<DataCell[]> rows = rowsOf(HasColumnForEachLabel ? [] : at);
            keys.Problems.AddRange(rows.Select(row => table.DoubtAboutZone(timeAt, row[0])).OfType<Diagnostic>());

            int valueAt = 1 + (HasColumnForEachLabel ? at[0] : 0);
            int firstExtra = 1 + values.Length;
            return SeriesOf(rows.ConvertAll(row => new Cells(row[0], row[valueAt], row[firstExtra..])), dates);
        };
    }

    private int[] ColumnsOfLabels(NamedTable table)
    {
        Dimension dimension = dimensions[0];
        if (columns is not null)
        {
            return columns.PositionsFor(dimension, table, keys.Problems);
        }

        return dimension.Labels.Any(label => table.Find(label) is not null)
            ? [.. dimension.Labels.Select(table.PositionOf)]
            : throw table.Source.Unsuitable(
                $"has no columns named after the labels of {dimension.Name}",
                "name a column for each label with 'columns', or a long file's columns with 'value' and 'index'");
    }

    private Func<int[], TimeSeries> ReadWide(NamedTable table)
    {
        DataSource source = table.Source;
        if (extras.Count > 0)
        {
            throw source.Unsuitable($"is read as wide, so it has no column {DiagnosticText.Quote(extras[0])}");
        }

        // R puts an X before a heading that starts with a digit.
        (DataCell Date, int Position)[] headings =
        [
            .. from column in table.Columns
               let text = column.Text is ['X', >= '0' and <= '9', ..] ? column.Text[1..] : column.Text
               where DateText.IsDate(text) || DateText.Compact(text) is not null
               select (column with { Text = text }, table.PositionOf(column.Text)),
        ];
        DataCell[] times = Array.ConvertAll(headings, heading => heading.Date);
        var dates = new DateReader(source, times);
        if (!times.Any(dates.IsTimeADate))
        {
            throw source.Unsuitable(
                "has no headings that are dates, which a file with no 'time' and 'value' needs",
                times.Length > 0 ? $"eight digits are a date only with an origin: {DateReader.OriginHint}"
                    : LayoutHints.ForTimes(source) ?? "name its columns with 'time' and 'value'");
        }

        var form = new LongForm(table, index, dimensions, Array.ConvertAll(headings, heading => heading.Position));
        Func<int[], List<DataCell[]>> rowsOf = Sort(form, wanted);
        return at => SeriesOf([.. times.Zip(rowsOf(at)[0], (date, cell) => new Cells(date, cell, []))], dates);
    }

    private Func<int[], List<DataCell[]>> Sort(LongForm form, IReadOnlyList<int[]> positions)
    {
        Func<int[], List<DataCell[]>> rowsOf = form.Sort(positions);
        if (form.PassedOver() is var (message, _))
        {
            keys.Problems.Note(message);
        }

        return rowsOf;
    }

    private TimeSeries SeriesOf(List<Cells> rows, DateReader dates)
    {
        Place first = rows[0].Value.Place;
        foreach (Cells total in rows.FindAll(row => Totals.IsLabel(row.Time.Text)))
        {
            keys.Problems.Add(Totals.PassedOver(total.Time.Place));
            rows.Remove(total);
        }

        gaps += rows.RemoveAll(row => row.Value.IsGap);
        if (rows.Count == 0)
        {
            throw new SweepException(Diagnostic.Error("every value of this series is empty or NA", first));
        }

        double[] times = dates.ReadTimes(rows.ConvertAll(row => row.Time));
        List<DataPoint> points = [.. rows.Zip(times, (row, at) => row.ToPoint(at))];

        // Some agencies publish the newest first. Two rows are too few to tell that from a slip.
        int[] later = [.. Enumerable.Range(1, times.Length - 1)];
        if (times.Length > 2 && later.All(at => times[at] < times[at - 1]))
        {
            points.Reverse();
        }
        else if (Array.Find(later, at => times[at] <= times[at - 1]) is > 0 and var late)
        {
            throw new SweepException(Diagnostic.Error(
                $"{Owner} times must rise, but this one is not after the one before it",
                rows[late].Time.Place,
                "sort the rows by time"));
        }

        return new TimeSeries(points, dates.IsTimeADate(rows[0].Time));
    }

    private sealed record Cells(DataCell Time, DataCell Value, DataCell[] Extras)
    {
        public DataPoint ToPoint(double time) =>
            new(time, Value.ToNumber(), Array.ConvertAll(Extras, cell => cell.ToNumber()), Value.Place);
    }
}
