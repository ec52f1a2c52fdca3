using System.Text.RegularExpressions;
using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>Recognises the label of a row or a column of totals.</summary>
internal static partial class Totals
{
    public static bool IsLabel(ReadOnlySpan<char> text) => Label().IsMatch(text);

    public static Diagnostic PassedOver(Place place) =>
        Diagnostic.Warning("these totals are passed over", place, "delete them from the file to silence this");

    public static Diagnostic TakenAsData(Place place) => Diagnostic.Warning(
        "this looks like a row of totals, but it is read like any other", place, "if so, delete it from the file");

    [GeneratedRegex(@"^\s*((grand\s)?totals?|sum|summe|gesamt|insgesamt|all\sages)\s*:?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
