using System.Globalization;
using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>
/// Reads a text file's numbers, with decimal points or decimal commas. It watches which the file uses, so that a
/// thousands separator is never taken for a decimal mark.
/// </summary>
internal sealed class NumberReader(IRowReader row, bool commaIsExpected)
{
    private const char MinusSign = '\u2212';
    private const int MaxRespeltLength = 128;

    private char mark;
    private string firstText = "";

    // The first number with a mark, for as long as every mark so far could be a thousands separator.
    private DataCell? inDoubt;

    public static bool IsNumber(ReadOnlySpan<char> text) => Parse(text) is not null;

    /// <summary>With either decimal mark, and no regard for the rest of the file.</summary>
    public static double? Parse(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny(',', MinusSign) || text.Length > MaxRespeltLength)
        {
            return ParsePlain(text);
        }

        Span<char> respelt = stackalloc char[text.Length];
        text.Replace(respelt, ',', '.');
        respelt.Replace(MinusSign, '-');
        return ParsePlain(respelt);
    }

    /// <exception cref="SweepException">The number's mark is not that of the numbers before it.</exception>
    public double? Read(int column)
    {
        ReadOnlySpan<char> text = row.Text(column).Trim();
        double? number = Parse(text);
        int markAt = text.IndexOfAny('.', ',');
        if (number is null || markAt < 0)
        {
            return number;
        }

        if (mark == default)
        {
            (mark, firstText) = (text[markAt], text.ToString());
            inDoubt = (mark == ',') == commaIsExpected ? null : new DataCell(firstText, number, row.PlaceOf(column));
        }
        else if (text[markAt] != mark)
        {
            throw new SweepException(Diagnostic.Error(
                $"the file mixes points and commas in numbers: {DiagnosticText.Quote(text.ToString())} here, "
                    + $"and {DiagnosticText.Quote(firstText)} earlier",
                row.PlaceOf(column),
                "use one decimal mark, and no thousands separator"));
        }

        if (inDoubt is not null && !CouldBeThousands(text[..markAt].TrimStart("+-\u2212"), text[(markAt + 1)..]))
        {
            inDoubt = null;
        }

        return number;
    }

    /// <summary>For the end of the file, when no later number can settle the doubt.</summary>
    public void RefuseIfAmbiguous()
    {
        if (inDoubt is { } cell)
        {
            throw new SweepException(Diagnostic.Error(
                $"{DiagnosticText.Quote(cell.Text)} is ambiguous: '{mark}' may mark decimals or thousands",
                cell.Place,
                $"write {cell.Text}0 if it is a decimal mark, and otherwise remove the thousands separators"));
        }
    }

    private static bool CouldBeThousands(ReadOnlySpan<char> before, ReadOnlySpan<char> after) =>
        before is [not '0', ..] and { Length: <= 3 } && after.Length == 3 && !after.ContainsAnyExceptInRange('0', '9');

    private static double? ParsePlain(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;
}
