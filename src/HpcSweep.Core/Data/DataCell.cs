using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>A cell of a data file. <paramref name="Number"/> is null unless it holds a finite number.</summary>
internal sealed record DataCell(string Text, double? Number, Place Place)
{
    private static readonly HashSet<string> Gaps =
        new(StringComparer.OrdinalIgnoreCase) { "", "NA", "N/A", "#N/A", "NaN", "null" };

    /// <summary>Whether it is empty, or says that its value is missing.</summary>
    public bool IsGap => Gaps.Contains(Text.Trim());

    /// <summary>A heading or a label. It is not read as a number, or 0.5 would count toward the decimal mark.</summary>
    public static DataCell TextAt(IRowReader row, int column) =>
        new(row.Text(column).ToString(), null, row.PlaceOf(column));

    public static DataCell At(IRowReader row, int column) =>
        new(row.Text(column).ToString(), row.Number(column), row.PlaceOf(column));

    /// <exception cref="SweepException">The cell holds no finite number.</exception>
    public double ToNumber() => Number ?? throw new SweepException(NotANumber());

    public Diagnostic NotANumber(string? columnName = null)
    {
        string where = columnName is null ? "" : $" in column {DiagnosticText.Quote(columnName)}";
        return Text.Length == 0
            ? Diagnostic.Error($"an empty cell{where}, where a number is needed", Place, "fill it in")
            : Diagnostic.Error(
                $"{DiagnosticText.Quote(Text)}{where} is not a finite number",
                Place,
                Text.Any(char.IsDigit) ? "write it as 1234.5 or 1e-3, with no unit or thousands separator" : null);
    }
}
