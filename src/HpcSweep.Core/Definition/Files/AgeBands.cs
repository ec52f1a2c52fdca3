using System.Globalization;
using System.Text.RegularExpressions;
using HpcSweep.Data;
using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Understands labels such as 0-4, 5 to 9, age10 and 75+, which sort wrongly as text.</summary>
internal static partial class AgeBands
{
    /// <summary>The age at which each starts; null unless these are plainly bands or ages.</summary>
    public static int[]? LowerEnds(IReadOnlyList<string> labels)
    {
        Match[] matches = [.. labels.Select(label => Band().Match(label))];
        bool areBands = matches.All(match => match.Success)
            && (labels.Any(label => Telltale().IsMatch(label)) || labels.All(label => NumberReader.IsNumber(label)));
        return areBands ? Array.ConvertAll(matches, LowerEnd) : null;
    }

    /// <summary>For labels that are taken in the order of the file.</summary>
    public static void WarnIfOutOfOrder(IReadOnlyList<DataCell> labels, Problems problems)
    {
        int[] ages = LowerEnds([.. labels.Select(label => label.Text)]) ?? [];
        int late = Enumerable.Range(0, ages.Length).Skip(1).FirstOrDefault(at => ages[at] < ages[at - 1]);
        if (late > 0)
        {
            (string band, string before) = (labels[late].Text, labels[late - 1].Text);
            problems.Warning(
                $"these bands are out of order: {DiagnosticText.Quote(band)} follows {DiagnosticText.Quote(before)}",
                labels[late].Place,
                "they are taken in this order; sort them, or list them as the dimension's labels to match by name");
        }
    }

    private static int LowerEnd(Match band) =>
        band.Groups["under"].Success ? 0 : int.Parse(band.Groups["age"].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex("^[^0-9]*?(?<under>(<|under)[^0-9]*)?(?<age>[0-9]{1,3})(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Band();

    [GeneratedRegex(@"[0-9]\s*([-–_,.]|to)\s*[0-9]|[0-9]\s*\+|^age", RegexOptions.IgnoreCase)]
    private static partial Regex Telltale();
}
