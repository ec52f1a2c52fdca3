using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace HpcSweep.Language;

/// <summary>Splits an expression into tokens.</summary>
internal static partial class Lexer
{
    public static IReadOnlySet<string> Keywords { get; } =
        new HashSet<string> { "and", "or", "not", "for", "in", "true", "false" };

    // Longer spellings come first. The last rows are what a paste from a PDF brings.
    private static readonly (string Written, string Meant)[] Symbols =
    [
        ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "and"), ("||", "or"), ("!", "not"),
        .. "+-*/^()[],<>=".Select(symbol => (symbol.ToString(), symbol.ToString())),
        ("−", "-"), ("–", "-"), ("‐", "-"), ("‑", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("∙", "*"), ("∗", "*"),
        ("÷", "/"), ("∕", "/"), ("⁄", "/"), ("≤", "<="), ("≥", ">="), ("≠", "!="),
    ];

    public static List<Token> Split(TomlString source)
    {
        string text = source.Value;
        List<Token> tokens = [];
        for (int at = SkipBlanks(text, 0); at < text.Length; at = SkipBlanks(text, at))
        {
            (TokenType type, string meant, int length) = Next(source, at);
            tokens.Add(new Token(type, meant, source.SpanOf(at, length)));
            at += length;
        }

        tokens.Add(new Token(TokenType.End, "", source.SpanOf(text.Length, 0)));
        return tokens;
    }

    /// <summary>The expression with standard spacing and spelling, so that retyping it changes no hash.</summary>
    public static string Canonical(TomlString source)
    {
        var text = new StringBuilder();
        Token previous = default;
        bool attaches = true;
        bool expectsOperand = true;
        foreach (Token token in Split(source)[..^1])
        {
            bool opens = token.Is("(") || token.Is("[");
            bool closes = token.Is(")") || token.Is("]");
            bool isTight = attaches || closes || token.Is(",") || (opens && previous.Type == TokenType.Name);
            text.Append(isTight ? "" : " ").Append(token.Type == TokenType.Label ? $"'{token.Text}'" : token.Text);

            attaches = opens || (expectsOperand && token.Is("-"));
            expectsOperand = token.Type == TokenType.Symbol && !closes;
            previous = token;
        }

        return text.ToString();
    }

    private static int SkipBlanks(string text, int at)
    {
        while (at < text.Length && (Characters.IsSpace(text[at]) || text[at] == '#'))
        {
            at = text[at] != '#' ? at + 1 : text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length;
        }

        return at;
    }

    private static (TokenType Type, string Text, int Length) Next(TomlString source, int at)
    {
        string text = source.Value;
        if (NameLength(text.AsSpan(at)) is > 0 and var length)
        {
            string word = text.Substring(at, length);
            return (Keywords.Contains(word) ? TokenType.Symbol : TokenType.Name, word, length);
        }

        foreach ((string written, string meant) in Symbols)
        {
            if (text.AsSpan(at).StartsWith(written))
            {
                return (TokenType.Symbol, meant, written.Length);
            }
        }

        bool mayBeDate = at + 4 < text.Length && char.IsAsciiDigit(text[at + 3]) && char.IsAsciiDigit(text[at + 1]);
        if (mayBeDate && Date().Match(text, at) is { Success: true } digits
            && PlainHyphens(digits.Value) is var iso && DateText.YearFirst(iso) is { } date && DateText.IsLikely(date))
        {
            return (TokenType.Date, iso, digits.Length);
        }

        if (Number().Match(text, at) is { Success: true } number)
        {
            double value = double.Parse(PlainHyphens(number.Value.Replace("_", "")), CultureInfo.InvariantCulture);
            return double.IsFinite(value)
                ? (TokenType.Number, value.ToString(CultureInfo.InvariantCulture), number.Length)
                : throw new ExpressionException("this number is too large", source.SpanOf(at, number.Length));
        }

        if (text[at] is '\'' or '"' && text.IndexOf(text[at], at + 1) is > 0 and var close)
        {
            return (TokenType.Label, text[(at + 1)..close], close + 1 - at);
        }

        Rune.DecodeFromUtf16(text.AsSpan(at), out Rune stray, out int width);
        string code = stray.Value is > ' ' and < '\u007F' ? "" : $" (U+{stray.Value:X4})";
        throw new ExpressionException(
            $"'{stray}'{code} has no meaning in an expression", source.SpanOf(at, width), HintFor(text[at]));
    }

    private static string PlainHyphens(string text) =>
        text.Replace('−', '-').Replace('–', '-').Replace('‐', '-').Replace('‑', '-');

    private static int NameLength(ReadOnlySpan<char> text)
    {
        int length = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (!(length == 0 ? Characters.StartsName(rune) : Characters.ContinuesName(rune)))
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return length;
    }

    private static string? HintFor(char stray) => stray switch
    {
        '%' => "write 0.5 for 50%, and mod(a, b) for a remainder",
        '&' => "write 'and'",
        '|' => "write 'or', or abs(x) for |x|",
        '²' or '³' or '¹' or (>= '⁰' and <= '⁻') => "write a power with ^, as in x^2 or 10^-3",
        '√' => "write sqrt(x)",
        '∑' => "write sum(x[j] for j in DIMENSION)",
        '{' or '}' => "group with (round brackets)",
        '?' or ':' => "write if(condition, a, b)",
        '.' => "names and functions have no dots: write exp(x), not np.exp(x)",
        ';' => "separate arguments with commas",
        '\\' => "write names and operators plainly, not in LaTeX",
        '\'' or '′' or '’' => "a derivative has no name of its own: define a variable and use it in both places",
        '“' or '”' or '‘' => "remove the curly quotes",
        _ => null,
    };

    [GeneratedRegex(@"\G[0-9]{4}[-−–‐‑][0-9]{2}[-−–‐‑][0-9]{2}(T[0-9]{2}:[0-9]{2}(:[0-9]{2})?)?(?![\w.])")]
    private static partial Regex Date();

    [GeneratedRegex(@"\G([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+)([eE][-+−–]?[0-9]+)?", RegexOptions.ExplicitCapture)]
    private static partial Regex Number();
}
