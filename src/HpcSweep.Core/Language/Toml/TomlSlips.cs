using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;

namespace HpcSweep.Language;

/// <summary>A syntax error on one line.</summary>
internal sealed record TomlSlip(string Message, TextSpan Span, string? Hint = null)
{
    /// <summary>Whether the rest of the file keeps its meaning without this line.</summary>
    public bool IsContained { get; init; }

    /// <summary>The key that was meant, if the line is an entry.</summary>
    public TomlString? Key { get; init; }
}

/// <summary>Explains a line that is not TOML in the terms of someone who was writing equations.</summary>
internal static partial class TomlSlips
{
    public const string DerivativeKeyMessage = "a derivative's key is just the name of its state";
    public const string BackslashMessage = "a backslash in double quotes starts an escape";
    public const string BackslashHint = "in a path use forward slashes, or single quotes: 'data\\file.csv'";

    private const int LongestExplained = 2000;

    /// <param name="stop">Where the parser stopped.</param>
    /// <param name="parserMessage">Why it did.</param>
    /// <param name="unfinished">The entry from an earlier line whose value it was still reading, if any.</param>
    public static TomlSlip Explain(TextSpan stop, string parserMessage, TextSpan? unfinished)
    {
        TextSpan line = stop.Source.LineAt(stop.Start);
        var fallback = new TomlSlip($"this is not valid TOML: {Reword(parserMessage)}", stop);
        if (line.Length > LongestExplained)
        {
            return fallback;
        }

        if (unfinished is { } start)
        {
            return ExplainContinuation(line, stop, start);
        }

        if (ForeignAssignment().Match(Blanked(line.Text)) is { Success: true } assignment)
        {
            return ExplainAssignment(SpanOf(assignment.Groups["name"], line), SpanOf(assignment.Groups["value"], line));
        }

        Match entry = Entry().Match(line.Text);
        if (!entry.Success)
        {
            return ExplainLine(line) ?? fallback;
        }

        TextSpan key = SpanOf(entry.Groups["key"], line);
        TextSpan value = SpanOf(entry.Groups["value"], line);
        TomlSlip slip = CurlyQuotes(line) ?? ExplainKey(key) ?? ExplainValue(value, isWhole: true) ?? fallback;
        string name = key.Text.Trim('"', '\'', '“', '”', '‘', '’');
        return slip with
        {
            IsContained = !OpensMoreLines(value.Text),
            Key = new TomlString(key, StateIn(key.Text) ?? InitialStateIn(key.Text) ?? name),
        };
    }

    /// <summary>The state that a key such as <c>dS/dt</c> or <c>S'</c> means, or null.</summary>
    public static string? StateIn(string key) =>
        DerivativeKey().Match(key) is { Success: true } match ? match.Groups["state"].Value : null;

    public static string DerivativeHint(string state) => $"under [derivatives], write {AsKey(state)} = \"...\"";

    /// <summary>A number or an expression as TOML needs it: bare if it can be, or else in quotes.</summary>
    public static string AsValue(string text) =>
        ValidBareValue().IsMatch(text) || text is ['"' or '[' or '{', ..] ? text : $"\"{text}\"";

    private static string AsKey(string name) => BareKey().IsMatch(name) ? name : $"\"{name}\"";

    /// <summary>The state that a key such as <c>initial(S)</c> or <c>S(0)</c> means, or null.</summary>
    private static string? InitialStateIn(string key) =>
        InitialKey().Match(key) is { Success: true } match ? match.Groups["state"].Value : null;

    /// <summary>Under [derivatives], deSolve's <c>dS</c> means the state <c>S</c>.</summary>
    private static string? StateAfterD(TextSpan key)
    {
        string before = $"\n{key.Source.Text[..key.Start]}";
        bool isDerivative = before.AsSpan(Math.Max(before.LastIndexOf("\n["), 0)).StartsWith("\n[derivatives]");
        return isDerivative && key.Text is ['d', >= 'A' and <= 'Z', ..] ? key.Text[1..] : null;
    }

    /// <summary>A line of R or odin, such as <c>deriv(S) &lt;- -beta * S</c>, or one of YAML.</summary>
    private static TomlSlip ExplainAssignment(TextSpan key, TextSpan value)
    {
        (string place, string name) = key.Text switch
        {
            _ when (StateIn(key.Text) ?? StateAfterD(key)) is { } state => ("under [derivatives], ", state),
            _ when InitialStateIn(key.Text) is { } state => ("under [initial], ", state),
            _ when OdinOutput().Match(key.Text) is { Success: true } output =>
                ("under [variables], ", output.Groups["name"].Value),
            _ => ("", key.Text.Replace('.', '_')),
        };
        string ourValue = AsValue(OdinParameter().Replace(value.Text, "${default}"));
        string hint = ForeignCalls.ExplainList(value.Text) is { } list
            ? $"after '=', {list.Hint}"
            : $"{place}write {AsKey(name.Replace("[]", "[DIMENSION]"))} = {ourValue}";
        return new TomlSlip("a value is given with '='", key.Through(value), hint)
        {
            IsContained = !OpensMoreLines(value.Text),
            Key = new TomlString(key, name),
        };
    }

    private static TomlSlip ExplainContinuation(TextSpan line, TextSpan stop, TextSpan key)
    {
        Match entry = Entry().Match(line.Text);
        TextSpan rest = entry.Success ? SpanOf(entry.Groups["value"], line) : line;
        TomlSlip? slip = CurlyQuotes(line) ?? (Header().IsMatch(line.Text) ? null : ExplainValue(rest, isWhole: false));
        string message = $"the value of {DiagnosticText.Quote(key.Text)} from line {((Place)key).Line} breaks off here";
        return slip ?? new TomlSlip(message, stop, "is a comma, a closing bracket or a closing quote missing?");
    }

    private static TomlSlip? CurlyQuotes(TextSpan line) =>
        CurlyQuote().Match(Blanked(line.Text)) is { Success: true } quote
            ? new TomlSlip("curly quotes cannot enclose text", SpanOf(quote, line), "use straight ones: \"...\"")
            : null;

    private static TomlSlip? ExplainKey(TextSpan key)
    {
        string text = key.Text;
        if (StateIn(text) is { } state)
        {
            return new TomlSlip(DerivativeKeyMessage, key, DerivativeHint(state));
        }

        if (InitialStateIn(text) is { } starting)
        {
            string hint = $"under [initial], write {AsKey(starting)} = ...";
            return new TomlSlip("an initial value's key is just the name of its state", key, hint);
        }

        if (BareKey().IsMatch(Blanked(text).Replace("\"", "").Replace("'", "")))
        {
            return null;
        }

        if (text.Contains('[') || (!Ascii.IsValid(text) && Characters.IsName(text)))
        {
            string cause = text.Contains('[') ? "brackets" : "letters other than A to Z";
            return new TomlSlip($"a key with {cause} needs quotes", key, $"write \"{text}\" = ...");
        }

        return new TomlSlip($"{DiagnosticText.Quote(text)} cannot be a key", key, Characters.NameRule);
    }

    private static TomlSlip? ExplainValue(TextSpan value, bool isWhole)
    {
        if (WindowsPath().Match(value.Text) is { Success: true } path)
        {
            return new TomlSlip(BackslashMessage, SpanOf(path, value), BackslashHint);
        }

        string blanked = Blanked(value.Text);
        if (isWhole && blanked.Length == 0)
        {
            return new TomlSlip("a value is missing after '='", value, "put it on the same line");
        }

        if (blanked.Count('"') % 2 == 1 && !blanked.Contains("\"\"\"", StringComparison.Ordinal))
        {
            string hint = "close it on this line, or use \"\"\"three quotes\"\"\" for several lines";
            return new TomlSlip("this quote is not closed", value.Slice(blanked.LastIndexOf('"'), 1), hint);
        }

        if (isWhole && blanked[0] is not ('[' or '{'))
        {
            return ExplainBareValue(value.Slice(0, blanked.Length));
        }

        if (InlineDecimalComma().Match(blanked) is { Success: true } comma)
        {
            return ExplainBareValue(SpanOf(comma.Groups["number"], value));
        }

        return Item().Matches(blanked)
            .Select(item => ExplainBareValue(SpanOf(item.Groups["item"], value)))
            .FirstOrDefault(slip => slip is not null);
    }

    private static TomlSlip? ExplainBareValue(TextSpan value)
    {
        string text = value.Text;
        if (BigInteger.TryParse(text, out BigInteger whole) && BigInteger.Abs(whole) > long.MaxValue)
        {
            return new TomlSlip("this whole number is too long for TOML", value, $"write {text}.0");
        }

        if (ForeignCalls.ExplainList(text) is { } list)
        {
            return new TomlSlip(list.Message, value, list.Hint);
        }

        if (text.Contains('"') || text.StartsWith('\'') || ValidBareValue().IsMatch(text))
        {
            return null;
        }

        if (text[^1] is ',' or ';' && ValidBareValue().IsMatch(text[..^1]))
        {
            return new TomlSlip($"a line does not end with '{text[^1]}'", value.Slice(text.Length - 1, 1), "remove it");
        }

        if (CommaNumber().IsMatch(text))
        {
            return new TomlSlip("a number cannot hold a comma", value, Characters.CommaHint(text));
        }

        if (PaddedNumber().IsMatch(text))
        {
            string plain = LeadingZeros().Replace(string.Concat(text.Split()), "");
            return new TomlSlip("a number has no leading zeros and no spaces", value, $"write {plain}");
        }

        if (LoosePoint().IsMatch(text) && double.TryParse(text, out _))
        {
            string mended = LoosePoint().Replace(text, point => point.Groups["leading"].Success ? "0." : ".0");
            return new TomlSlip("a decimal point needs a digit on each side", value, $"write {mended}");
        }

        return text.ToUpperInvariant() is "TRUE" or "FALSE"
            ? new TomlSlip($"'{text}' is written in lower case", value, $"write {text.ToLowerInvariant()}")
            : new TomlSlip("an expression or a word needs quotes", value, $"write \"{text}\"");
    }

    private static TomlSlip? ExplainLine(TextSpan line)
    {
        string text = Blanked(line.Text);
        if (text.StartsWith("```", StringComparison.Ordinal))
        {
            return new TomlSlip("a Markdown fence is not TOML", line, "remove it") { IsContained = true };
        }

        if (text.TrimStart().StartsWith('['))
        {
            return Ascii.IsValid(text)
                ? new TomlSlip("this is not a table's header", line, "it stands alone, as [time] or [events.my_name]")
                : new TomlSlip("a name with letters other than A to Z needs quotes", line, "as in [events.\"β\"]");
        }

        string hint = text.TrimStart() is ['+' or '-' or '*', ..]
            ? "an expression of several lines goes between \"\"\"three quotes\"\"\""
            : "a comment starts with #";
        var slip = new TomlSlip("this line is not of the form name = value", line, hint);

        // A line such as "beta: R0 * gamma" was meant to define a name, which would be missed further on.
        return Prose().IsMatch(text) ? slip with { IsContained = !text.Contains(':') } : null;
    }

    private static bool OpensMoreLines(string value)
    {
        string blanked = Blanked(value);
        return blanked.Count(character => character is '[' or '{') > blanked.Count(character => character is ']' or '}')
            || value.AsSpan().Count("\"\"\"") == 1
            || value.AsSpan().Count("'''") == 1;
    }

    // The line without its comment, and with the insides of its strings blanked out.
    private static string Blanked(string text) => StringOrComment().Replace(text, found => found.Value[0] == '#'
        ? ""
        : found.Value[0] + new string('_', found.Length - 2) + found.Value[0]).TrimEnd();

    private static string Reword(string message)
    {
        string text = TokenName().Replace(message.Length > 200 ? message[..200] : message, "").Replace('`', '\'');
        return char.ToLowerInvariant(text[0]) + text[1..].TrimEnd('.');
    }

    private static TextSpan SpanOf(Capture capture, TextSpan within) => within.Slice(capture.Index, capture.Length);

    [GeneratedRegex("""^\s*(?<key>"[^"]*"|[^=#\s\[{][^=#]*?)\s*=\s*(?<value>.*)$""")]
    private static partial Regex Entry();

    [GeneratedRegex("""^[A-Za-z0-9_-]+(\s*\.\s*[A-Za-z0-9_-]+)*$""")]
    private static partial Regex BareKey();

    [GeneratedRegex(
        """
        ^( d \s? (?<state>\w+(\[.*\])?) (\(t\))? \s* / \s* dt
         | (?<state>\w+(\[.*\])?) ['’′] (\(t\))?
         | (deriv | D | d \s* / \s* dt) \s* \( \s* (?<state>\w+(\[.*\])?) \s* \)
         | d \s* / \s* dt \s+ (?<state>\w+(\[.*\])?) )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex DerivativeKey();

    [GeneratedRegex("""^(initial\s*\(\s*(?<state>\w+(\[.*\])?)\s*\)|(?<state>\w+(\[.*\])?)\(0\))$""")]
    private static partial Regex InitialKey();

    [GeneratedRegex("""^output\((?<name>.+)\)$""")]
    private static partial Regex OdinOutput();

    [GeneratedRegex("""^(user|parameter)\((?<default>[^,=()]+)(,.*)?\)$""")]
    private static partial Regex OdinParameter();

    [GeneratedRegex("""(?<!")"([^"\\]|\\["\\])*\\[A-Za-z0-9_.][^"]*"(?!")""")]
    private static partial Regex WindowsPath();

    [GeneratedRegex("""=\s*(?<number>[-+]?\d+,\d+)\s*[,}]""")]
    private static partial Regex InlineDecimalComma();

    [GeneratedRegex("""(?<=[\[,=]|^)(?>\s*)(?<item>(?>\([^()]*\)|[^\[\]{},=])+?)\s*(?=[\]},]|$)""")]
    private static partial Regex Item();

    [GeneratedRegex("""^([-+]?((0|[1-9][\d_]*)(\.\d[\d_]*)?([eE][-+]?\d+)?|inf|nan)|true|false|\d{4}-\d\d-\d\d)$""")]
    private static partial Regex ValidBareValue();

    [GeneratedRegex("""^[-+]?\d+(,\d+)+([eE][-+]?\d+)?$""")]
    private static partial Regex CommaNumber();

    [GeneratedRegex("""^[-+]?(0\d+|\d{1,3}(\s\d{3})+)(\.\d+)?$""")]
    private static partial Regex PaddedNumber();

    [GeneratedRegex("""(?<=^[-+]?)0+(?=\d)""")]
    private static partial Regex LeadingZeros();

    [GeneratedRegex("""^\s*((?<name>\w+)\s*:\s*(?<value>[^\s=]+)|(?<name>\w[^=<]*?)\s*<-\s*(?<value>.+))$""")]
    private static partial Regex ForeignAssignment();

    [GeneratedRegex("""(?<leading>(?<!\d)\.)|\.(?!\d)""")]
    private static partial Regex LoosePoint();

    [GeneratedRegex("""^\s*[-+*\p{L}/%;]""")]
    private static partial Regex Prose();

    [GeneratedRegex("\"(\\\\.|[^\"\\\\])*\"|(?<!\\w)'[^']*'|#.*")]
    private static partial Regex StringOrComment();

    [GeneratedRegex("""^\[[A-Za-z][\w.]*\]""")]
    private static partial Regex Header();

    [GeneratedRegex("[“”„‘«»]")]
    private static partial Regex CurlyQuote();

    [GeneratedRegex(""" \(token: [^)]*\)""")]
    private static partial Regex TokenName();
}
