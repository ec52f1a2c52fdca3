using System.Text.RegularExpressions;

namespace HpcSweep.Language;

/// <summary>Warns of arithmetic that was probably meant as a date, such as 23/03/2020 or 2020-3-23.</summary>
internal static partial class DateSlips
{
    private static readonly string[] Centuries = ["19", "20"];

    public static void Warn(TomlString expression, Problems problems)
    {
        if (!Array.Exists(Centuries, century => expression.Value.Contains(century, StringComparison.Ordinal)))
        {
            return;
        }

        foreach (Match found in Lookalike().Matches(expression.Value).Where(match => !match.Groups["comment"].Success))
        {
            bool isDate = found.Length == DateText.Example.Length && found.Value[4] == '-'
                && DateText.YearFirst(found.Value) is not null;
            if (!isDate)
            {
                problems.Warning(
                    $"{found.Value} is arithmetic, not a date",
                    expression.SpanOf(found.Index, found.Length),
                    $"write a real date as {DateText.Example}; for arithmetic, put spaces around the signs");
            }
        }
    }

    [GeneratedRegex(
        """
        (?<comment>[\#].*|'[^']*')
        | (?<![\w.])
          ( (19|20)[0-9]{2}(?<mark>[-/])(0?[1-9]|1[0-2])\k<mark>(0?[1-9]|[12][0-9]|3[01])
          | [0-3]?[0-9](?<mark>[-/])[0-3]?[0-9]\k<mark>(19|20)[0-9]{2} )
          (?![\w.])
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Lookalike();
}
