using System.Text.RegularExpressions;
using static HpcSweep.Language.DiagnosticText;

namespace HpcSweep.Language;

/// <summary>What is wrong, and what to write instead.</summary>
internal sealed record Remedy(string Message, string Hint);

/// <summary>Knows the functions of R, odin, NumPy and papers, and what takes the place of each here.</summary>
internal static partial class ForeignCalls
{
    public static readonly Remedy NamedDerivative = new(
        "an expression cannot name a derivative",
        "put the rate under [variables], and use that name here and under [derivatives]");

    private static readonly Remedy Randomness = new(
        "HpcSweep has no randomness within a run: its models are deterministic",
        "write the mean, such as rate * S for a number of events; to draw parameters at random, use [sample]");

    private static readonly Dictionary<string, string> Equivalents = new()
    {
        ["ln"] = "log(x), which is the natural logarithm",
        ["ifelse"] = "if(condition, a, b)",
        ["where"] = "if(condition, a, b)",
        ["pmin"] = "min(a, b)",
        ["pmax"] = "max(a, b)",
        ["minimum"] = "min(a, b)",
        ["maximum"] = "max(a, b)",
        ["ceiling"] = "ceil(x)",
        ["clip"] = "clamp(x, low, high)",
        ["expit"] = "logistic(x)",
        ["plogis"] = "logistic(x)",
        ["qlogis"] = "logit(p)",
        ["gammaln"] = "lgamma(x)",
        ["isnan"] = "is_missing(x)",
        ["is.na"] = "is_missing(x)",
        ["is.nan"] = "is_missing(x)",
        ["as.numeric"] = "the condition alone: true counts as 1",
        ["tail"] = "final(x) for the last value",
        ["interpolate"] = "a table [curves.NAME], and then NAME(t)",
        ["approxfun"] = "a table [curves.NAME], and then NAME(t)",
    };

    /// <summary>Explains a call of a function that we lack. Null if other languages lack it too.</summary>
    /// <param name="call">The text from the function's name to its closing bracket.</param>
    public static Remedy? Explain(string call)
    {
        (string written, string[] arguments) = Split(call);
        string name = Module().Replace(written, "");
        Remedy Instead(string ours) => new($"unknown function {Quote(written)}", $"write {ours}");
        return (name, arguments) switch
        {
            _ when ExplainList(call) is { } list => list,
            _ when RandomDraw().IsMatch(name) => Randomness,
            ("delay", [string value, string delay, ..]) => Delay(value, delay),
            ("delay" or "lagvalue" or "lagderiv", _) => Delay("x", "tau"),
            ("deriv", _) => NamedDerivative,
            ("which.max" or "argmax", [string value]) => Instead($"time_of_max({value})"),
            ("which.min" or "argmin", [string value]) => Instead($"time_of_min({value})"),
            _ => Equivalents.TryGetValue(name, out string? ours) ? Instead(ours) : null,
        };
    }

    /// <summary>Explains a call that makes many values, which is the work of a grid's axis.</summary>
    public static Remedy? ExplainList(string call)
    {
        if (WholeNumberRange().IsMatch(call))
        {
            string range = AsRange(call.Split(':', StringSplitOptions.TrimEntries), third: "step");
            return new("':' makes no range: many values are a list, or a range in [grid]", $"write {range}, unquoted");
        }

        (string written, string[] arguments) = Split(call);
        string? ours = Module().Replace(written, "") switch
        {
            "c" when arguments.Length > 1 => $"[{string.Join(", ", arguments.Select(TomlSlips.AsValue))}]",
            "seq" => AsRange(arguments, third: "step"),
            "linspace" => AsRange(arguments, third: "count"),
            _ => null,
        };
        return ours is null
            ? null
            : new($"there is no {written}(): many values are a list, or a range in [grid]", $"write {ours}, unquoted");
    }

    public static Remedy Delay(string value, string delay)
    {
        string rate = $"10 / {(Characters.IsName(delay) || double.TryParse(delay, out _) ? delay : $"({delay})")}";
        return new Remedy(
            "HpcSweep has no delays: an equation sees only the present",
            $"""
            a chain of stages comes close, and closer with more stages
            under [dimensions]:  stage = 10
            under [initial]:     "earlier[stage]" = "{value}"
            under [derivatives]: "earlier[1]" = "{rate} * ({value} - earlier[1])"
            under [derivatives]: "earlier[stage]" = "{rate} * (earlier[stage - 1] - earlier[stage])"
            then write earlier[10] here. A variable that only [series] writes can use lag({value}, {delay})
            """);
    }

    /// <summary>Whether a dotted name starts with a Python module, as np.exp does.</summary>
    public static bool IsInModule(string name) => Module().IsMatch(name);

    private static string AsRange(string[] arguments, string third)
    {
        string[] byPosition = ["from", "to", third];
        OrderedDictionary<string, string> keys = new() { ["from"] = "1", ["to"] = "10" };
        foreach ((string argument, string usualKey) in arguments.Zip(byPosition))
        {
            Match named = NamedArgument().Match(argument);
            string key = named.Groups["name"].Value switch
            {
                "from" or "start" => "from",
                "to" or "stop" => "to",
                "by" => "step",
                "length.out" or "length" or "len" or "num" => "count",
                _ => usualKey,
            };
            keys[key] = TomlSlips.AsValue(argument[named.Length..]);
        }

        if (keys.Count == 2)
        {
            keys[third] = third == "step" ? "1" : "50";
        }

        return $"{{ {string.Join(", ", keys.Select(key => $"{key.Key} = {key.Value}"))} }}";
    }

    private static (string Name, string[] Arguments) Split(string call)
    {
        if (call.Split('(', 2) is not [string name, [.. string inside, ')']])
        {
            return ("", []);
        }

        List<string> arguments = [];
        (int depth, int start) = (0, 0);
        foreach ((int index, char character) in $"{inside},".Index())
        {
            depth += character is '(' or '[' ? 1 : character is ')' or ']' ? -1 : 0;
            if (character == ',' && depth == 0)
            {
                arguments.Add(inside[start..index].Trim());
                start = index + 1;
            }
        }

        return (name.Trim(), [.. arguments.Where(argument => argument.Length > 0)]);
    }

    [GeneratedRegex(@"^(np|numpy|math|scipy|jnp)\.")]
    private static partial Regex Module();

    [GeneratedRegex(@"^\d+ *: *\d+$")]
    private static partial Regex WholeNumberRange();

    [GeneratedRegex(@"^(?<name>[\w.]+)\s*=(?!=)\s*")]
    private static partial Regex NamedArgument();

    [GeneratedRegex(
        """
        ^( r(pois|n?binom|multinom|l?norm|unif|exp|gamma|beta|geom|hyper|weibull)
         | Poisson | (Negative|Beta)?Binomial | Normal | Uniform | randn? | random(\..*)? )$
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex RandomDraw();
}
