using System.Text.RegularExpressions;

namespace HpcSweep.Data;

/// <summary>How a text file is laid out, as judged from its beginning.</summary>
/// <param name="Separator">What stands between cells.</param>
/// <param name="LinesBefore">The titles, comments and blank lines above the first row.</param>
/// <param name="HeaderIsComment">Whether the header follows a <c>#</c>, as NumPy writes it.</param>
/// <param name="HeaderLacksFirstCell">Whether the header has no cell above the row names, as R writes it.</param>
internal sealed partial record DelimitedLayout(
    char Separator, int LinesBefore, bool HeaderIsComment = false, bool HeaderLacksFirstCell = false)
{
    /// <summary>The separator of a file that has one column. It leaves commas free to be decimal marks.</summary>
    private const char NoSeparator = '\t';
    private const int SampledLines = 50;

    // Commas come late because they also appear inside numbers, and spaces last because they appear in everything.
    private static readonly char[] Separators = ['\t', ';', ',', '|'];

    /// <param name="lines">The first lines of the file.</param>
    /// <param name="wantedNames">Names that the header may hold, or null if there need be no header.</param>
    /// <param name="separator">The separator, if it is known.</param>
    public static DelimitedLayout Detect(IReadOnlyList<string> lines, HashSet<string>? wantedNames, char? separator)
    {
        Line[] all = [.. lines.Select((text, index) => new Line(text, index)).Where(line => !line.IsNoise)];
        Line[] content = [.. all.Where(line => !line.IsComment).Take(SampledLines)];
        if (content.Length == 0)
        {
            return new DelimitedLayout(NoSeparator, lines.Count);
        }

        char[] separators = separator is char known ? [known] : Separators;
        DelimitedLayout? named = wantedNames is null
            ? null
            : FindHeader(content, separators, wantedNames) ?? FindCommentedHeader(all, content[0], wantedNames);
        DelimitedLayout layout = named ?? FindByShape(content, separator ?? SeparatorOf(content));
        return layout with { HeaderLacksFirstCell = layout.LacksFirstCell(content) };
    }

    // A title may hold a name too, so the header is the best match before the data begin.
    private static DelimitedLayout? FindHeader(Line[] content, char[] separators, HashSet<string> names)
    {
        var inAnyCase = new HashSet<string>(names, StringComparer.OrdinalIgnoreCase);
        DelimitedLayout? best = null;
        (int Matches, int Cells) bestScore = (0, int.MaxValue);
        foreach (Line line in content.TakeWhile(line => !line.IsAllNumbers && (best is null || !line.HasNumber)))
        {
            foreach (char separator in separators)
            {
                string[] cells = [.. line.Split(separator).Select(cell => cell.Trim())];
                (int, int) score = (cells.Count(names.Contains) + cells.Count(inAnyCase.Contains), cells.Length);
                if (score.CompareTo(bestScore) > 0)
                {
                    (best, bestScore) = (new DelimitedLayout(separator, line.Index), score);
                }
            }
        }

        return best;
    }

    private static DelimitedLayout? FindCommentedHeader(Line[] all, Line next, HashSet<string> names)
    {
        if (all.LastOrDefault(line => line.Index < next.Index) is not { } comment || !next.IsAllNumbers)
        {
            return null;
        }

        var header = comment with { Text = comment.Text.TrimStart()[1..] };
        char separator = SeparatorOf([header, next]);
        return header.Split(separator).Count == next.Split(separator).Count
            && FindHeader([header], [separator], names) is { } layout
                ? layout with { HeaderIsComment = true }
                : null;
    }

    // The first row is the first line with a number in it, or the line above if that can be its header.
    private static DelimitedLayout FindByShape(Line[] content, char separator)
    {
        int lastCount = content[^1].Split(separator).Count;
        int first = Array.FindIndex(content, line => line.Split(separator) is var cells
            && cells.Any(cell => NumberReader.IsNumber(cell))
            && (separator != ' ' || line.IsAllNumbers || cells.Count == lastCount));
        if (first <= 0)
        {
            return new DelimitedLayout(separator, content[0].Index);
        }

        int width = content[first].CountFilled(separator);
        int widthAbove = content[first - 1].CountFilled(separator);
        bool isTitle = separator == ' '
            ? widthAbove != width && widthAbove != width - 1
            : widthAbove < width - 1 || (widthAbove == 1 && width > 1);

        // A full line further up is the header, and what lies between is a row of units or of bad cells.
        int top = isTitle ? first : first - 1;
        for (int above = first - 2; above >= 0 && separator != ' ' && width > 1; above--)
        {
            if (content[above].Index + 1 < content[above + 1].Index || content[above].CountFilled(separator) != width)
            {
                break;
            }

            top = above;
        }

        return new DelimitedLayout(separator, content[top].Index);
    }

    // Later lines are the surer guide, since titles come first.
    private static char SeparatorOf(Line[] content)
    {
        Line[] later = content[(content.Length / 2)..];
        foreach (char separator in Separators)
        {
            if (2 * later.Count(line => line.Split(separator).Count > 1) >= later.Length)
            {
                return separator;
            }
        }

        return later.All(line => line.Split(' ').Count > 1) ? ' ' : NoSeparator;
    }

    private bool LacksFirstCell(Line[] content)
    {
        if (Array.FindAll(content, line => line.Index >= LinesBefore) is not [var head, var row, ..])
        {
            return false;
        }

        List<string> headings = head.Split(Separator);
        List<string> cells = row.Split(Separator);
        if (cells.Count != headings.Count + 1 || cells[^1] == "")
        {
            return false;
        }

        // Between commas, a decimal comma adds a cell too, so it takes R's quotes or a matrix's labels to be sure.
        bool isQuoted = row.Text.StartsWith('"');
        bool isName = !NumberReader.IsNumber(cells[0]);
        return Separator == ','
            ? (isQuoted && head.Text.StartsWith('"')) || (isName && headings.Contains(cells[0]))
            : isQuoted || isName;
    }

    [GeneratedRegex(@"^[\s,;|""]*$|^""?sep=.""?\s*$|^```")]
    private static partial Regex Noise();

    private sealed record Line(string Text, int Index)
    {
        /// <summary>A blank row, Excel's hint at the separator, or the fence of text copied from Markdown.</summary>
        public bool IsNoise => Noise().IsMatch(Text);

        public bool IsComment => Text.AsSpan().TrimStart().StartsWith('#');

        public bool IsAllNumbers => Words.All(word => NumberReader.IsNumber(word));

        public bool HasNumber => Separators.SelectMany(Split).Any(cell => NumberReader.IsNumber(cell));

        private string[] Words => Text.Split([.. Separators, ' ', '"'], StringSplitOptions.RemoveEmptyEntries);

        public int CountFilled(char separator) => Split(separator).FindLastIndex(cell => cell != "") + 1;

        public List<string> Split(char separator)
        {
            using var row = new SplitLines(new StringReader(Text), separator, "", 0);
            row.MoveNext();
            return [.. Enumerable.Range(0, row.Count).Select(index => row.Cell(index).ToString())];
        }
    }
}
