using System.Text.RegularExpressions;
using static HpcSweep.Language.DiagnosticText;

namespace HpcSweep.Language;

/// <summary>Recognises the syntax of R and odin in an expression, where the parser would blame one odd token.</summary>
internal static partial class ForeignSyntax
{
    private const int LongestExplained = 2000;

    /// <summary>Reports the idiom in which an expression's mistake lies, and says whether there is one.</summary>
    public static bool Explains(TomlString source, TextSpan mistake, Problems problems)
    {
        if (source.Value.Length > LongestExplained)
        {
            return false;
        }

        TextSpan SpanOf(Capture found) => source.SpanOf(found.Index, found.Length);
        bool HoldsMistake(Capture found) => SpanOf(found).Start <= mistake.Start && mistake.Start < SpanOf(found).End;

        if (IfElse().Match(source.Value) is { Success: true } choice && HoldsMistake(choice))
        {
            problems.Error("'if' is a function here, with no 'else'", SpanOf(choice), $"write {AsCall(choice)}");
            return true;
        }

        foreach (Group call in Call().Matches(source.Value).Select(match => match.Groups["call"]).Where(HoldsMistake))
        {
            if (ForeignCalls.Explain(call.Value) is { } remedy)
            {
                problems.Error(remedy.Message, SpanOf(call), remedy.Hint);
                return true;
            }
        }

        if (DottedName().Matches(source.Value).FirstOrDefault(HoldsMistake) is { } name
            && !ForeignCalls.IsInModule(name.Value))
        {
            ReportDots(name.Value, SpanOf(name), problems);
            return true;
        }

        return false;
    }

    /// <summary>Reports the idioms that would parse as something else, and says whether one is an error.</summary>
    /// <param name="source">The expression.</param>
    /// <param name="canUse">Whether a name exists, and could stand in this expression.</param>
    /// <param name="problems">Receives the error or warning.</param>
    public static bool Refuses(TomlString source, Func<string, bool> canUse, Problems problems)
    {
        // Nearly every expression is free of both, and these searches cost far less than the patterns.
        if (!source.Value.Contains("dt", StringComparison.Ordinal) && !source.Value.Contains('<'))
        {
            return false;
        }

        if (Derivative().Match(source.Value) is { Success: true } rate && !canUse("dt"))
        {
            (string message, string hint) = ForeignCalls.NamedDerivative;
            problems.Error(message, source.SpanOf(rate.Index, rate.Length), hint);
            return true;
        }

        if (Assignment().Match(source.Value) is not { Success: true } assignment)
        {
            return false;
        }

        Group arrow = assignment.Groups["arrow"];
        TextSpan span = source.SpanOf(arrow.Index, arrow.Length);
        if (canUse(assignment.Groups["name"].Value))
        {
            problems.Warning("'<-' is read as 'is less than minus'", span, "if that is meant, write < - with a space");
            return false;
        }

        problems.Error("'<-' does not assign", span, "the key gives the name, so keep only what follows the arrow");
        return true;
    }

    public static bool IsDotted(string name) => name.Contains('.') && DottedName().Match(name).Value == name;

    /// <summary>One rename mends every use, so only the first that is met is reported.</summary>
    public static void ReportDots(string name, TextSpan span, Problems problems)
    {
        string message = $"{Quote(name)} is not a name, because names have no dots";
        if (!problems.HasError(message))
        {
            problems.Error(message, span, $"write {name.Replace('.', '_')}, here and wherever else it stands");
        }
    }

    private static string AsCall(Match choice)
    {
        string Part(string group) =>
            IfElse().Replace(choice.Groups[group].Value.Trim('{', '}', ' ', '\t', '\r', '\n'), AsCall);
        return $"if({Part("condition")}, {Part("then")}, {(choice.Groups["else"].Success ? Part("else") : "0")})";
    }

    // A branch runs to the end of the brackets that it stands in. The groups called "open" count nested brackets.
    [GeneratedRegex(
        """
        \bif \s* \( (?<condition> (?> [^(),] | (?<open>\() | (?<-open>\)) | (?(open),|(?!)) )+ (?(open)(?!)) ) \) \s*
        (?<then> (?> (?!\belse\b) [^()] | (?<open>\() | (?<-open>\)) )+ (?(open)(?!)) )
        ( \belse\b (?<else> (?> [^(),] | (?<open>\() | (?<-open>\)) | (?(open),|(?!)) )+ (?(open)(?!)) ) )?
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex IfElse();

    // It only looks ahead, so that calls inside calls are found too.
    [GeneratedRegex(@"(?<![\w.])(?=(?<call>[\w.]+\s*\((?>[^()]|(?<open>\()|(?<-open>\)))*(?(open)(?!))\)))")]
    private static partial Regex Call();

    [GeneratedRegex(@"(?<![\w.])[\p{L}_]\w*(\.\w+)+")]
    private static partial Regex DottedName();

    [GeneratedRegex(@"(?<![\w.])d(\s*/\s*dt(?=\s*\()|\p{Lu}\w*\s*/\s*dt\b)(?<!#.*)")]
    private static partial Regex Derivative();

    [GeneratedRegex(@"^\s*(?<name>[\p{L}_]\w*)(\[[^\]]*\])?\s*(?<arrow><-)")]
    private static partial Regex Assignment();
}
