using HpcSweep.Language;
using static HpcSweep.Language.DiagnosticText;

namespace HpcSweep.Data;

/// <summary>Reads the dates of one column, which all put the day and the month in the same order.</summary>
/// <param name="source">The file.</param>
/// <param name="column">All the column's cells. They are gone through only if that order is needed.</param>
internal sealed class DateReader(DataSource source, IEnumerable<DataCell> column)
{
    public const string NeedsOrigin = "is a date, so the sweep needs an origin: the date at which t is 0";
    public const string OriginHint = $"add it under [time], as in origin = {DateText.Example}";

    private DateOrder? order = source.DateOrder;

    /// <summary>For a column of a table. The rows that <c>where</c> leaves out have their say too.</summary>
    public static DateReader ForColumn(NamedTable table, int position) => new(table.Source, CellsOf(table, position));

    /// <summary>Null if the text is not a date. Eight digits are taken as a number here.</summary>
    /// <exception cref="SweepException">The column can be read both ways.</exception>
    public Moment? Read(string text)
    {
        if ((DateText.YearFirst(text) ?? DateText.WithMonthName(text)) is { } plain)
        {
            return plain;
        }

        return order is null && !DateText.IsDate(text) ? null : DateText.YearLast(text, order ??= FindOrder());
    }

    /// <summary>A number, or a date as days since the origin; null for anything else.</summary>
    /// <exception cref="SweepException">It is a date, and there is no origin.</exception>
    public double? NumberIn(DataCell cell)
    {
        if (cell.Number is not null || !DateText.IsDate(cell.Text))
        {
            return cell.Number;
        }

        Moment origin = OriginFor(cell);
        return (Read(cell.Text) ?? throw NotADate(cell)).DaysSince(origin);
    }

    /// <exception cref="SweepException">It is neither a number nor a date that can be used.</exception>
    public double ToNumber(DataCell cell) => NumberIn(cell) ?? cell.ToNumber();

    /// <summary>A time column, or a wide file's headings. The first tells whether they are dates.</summary>
    /// <exception cref="SweepException">A cell is not of the first one's kind, or dates have no origin.</exception>
    public double[] ReadTimes(IReadOnlyList<DataCell> cells)
    {
        if (!IsTimeADate(cells[0]))
        {
            return [.. cells.Select(cell => cell.Number ?? throw NotATime(cell))];
        }

        Moment origin = OriginFor(cells[0]);
        Moment DateIn(DataCell cell) => DateText.Compact(cell.Text) ?? Read(cell.Text) ?? throw NotADate(cell);
        return Moment.DaysSince(origin, [.. cells.Select(DateIn)]);
    }

    public bool IsTimeADate(DataCell cell) =>
        DateText.IsDate(cell.Text) || (source.Origin is not null && DateText.Compact(cell.Text) is not null);

    private static IEnumerable<DataCell> CellsOf(NamedTable table, int position)
    {
        using NamedTable again = table.Reopen(where: []);
        while (again.MoveNext())
        {
            yield return DataCell.TextAt(again.Row, position);
        }
    }

    private static SweepException NotATime(DataCell cell) => new(Diagnostic.Error(
        $"expected a time, not {Quote(cell.Text)}",
        cell.Place,
        $"a column of times holds only numbers, or only dates such as {DateText.Example}"));

    private Moment OriginFor(DataCell cell) => source.Origin ?? throw new SweepException(
        Diagnostic.Error($"{Quote(cell.Text)} {NeedsOrigin}", cell.Place, OriginHint));

    private SweepException NotADate(DataCell cell)
    {
        string reason = source.DateOrder is null ? "as the other dates are written" : "as date_format says";
        string hint = DateText.IsDate(cell.Text)
            ? $"the {(order == DateOrder.DayFirst ? "day" : "month")} must come first, {reason}"
            : $"write dates as {DateText.Example}";
        return new SweepException(Diagnostic.Error($"expected a date, not {Quote(cell.Text)}", cell.Place, hint));
    }

    private DateOrder FindOrder()
    {
        (DataCell Cell, Moment DayFirst, Moment MonthFirst)? doubt = null;
        foreach (DataCell cell in column)
        {
            string text = cell.Text;
            switch (DateText.YearLast(text, DateOrder.DayFirst), DateText.YearLast(text, DateOrder.MonthFirst))
            {
                case (not null, null):
                    return DateOrder.DayFirst;
                case (null, not null):
                    return DateOrder.MonthFirst;
                case ({ } dayFirst, { } monthFirst) when dayFirst != monthFirst:
                    doubt ??= (cell, dayFirst, monthFirst);
                    break;
            }
        }

        return doubt is not var (first, one, other)
            ? DateOrder.DayFirst
            : throw new SweepException(Diagnostic.Error(
                "these dates can be read with the day first or with the month first",
                first.Place,
                FormattableString.Invariant($"if this is {one.Clock:d MMMM yyyy}, add date_format = \"d/m/y\"\n")
                    + FormattableString.Invariant($"if it is {other.Clock:d MMMM yyyy}, add date_format = \"m/d/y\"")));
    }
}
