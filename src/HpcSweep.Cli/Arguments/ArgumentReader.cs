using System.Globalization;
using HpcSweep.Language;
using static HpcSweep.Language.DiagnosticText;

namespace HpcSweep.Cli.Arguments;

/// <summary>
/// Reads a verb's arguments into its properties. It refuses a surplus argument, an option with no value and a repeated
/// option, which the usual libraries let pass. They also take a tenth of a small sweep's time to start.
/// </summary>
internal sealed class ArgumentReader(VerbSyntax verb)
{
    private readonly List<string> values = [];
    private readonly Dictionary<OptionSyntax, List<string>> options = [];

    /// <exception cref="SweepException">They do not fit the verb.</exception>
    public IVerb Read(IReadOnlyList<string> args)
    {
        var rest = new Queue<string>(args);
        while (rest.TryDequeue(out string? arg) && arg != "--")
        {
            if (arg is ['-' or '–' or '—', _, ..])
            {
                TakeOption(arg, rest);
            }
            else
            {
                values.Add(arg);
            }
        }

        values.AddRange(rest);
        RefuseSurplus();
        RefuseOmissions();

        IVerb result = verb.Create();
        for (int i = 0; i < values.Count; i++)
        {
            verb.Values[i].Property.SetValue(result, values[i]);
        }

        foreach ((OptionSyntax option, List<string> given) in options)
        {
            option.Property.SetValue(result, ValueOf(option, given));
        }

        return result;
    }

    private static object ValueOf(OptionSyntax option, List<string> given) => option switch
    {
        { IsSwitch: true } => true,
        { IsRepeatable: true } => given,
        _ => Convert.ChangeType(given[0], option.Type, CultureInfo.InvariantCulture),
    };

    private static SweepException Mistake(string message, string? hint) => new(Diagnostic.Error(message, hint: hint));

    private static string TakeValue(OptionSyntax option, string? attached, Queue<string> rest)
    {
        bool follows = rest.TryPeek(out string? next) && !next.StartsWith("--", StringComparison.Ordinal);
        string? value = attached ?? (follows ? rest.Dequeue() : null);
        if (string.IsNullOrWhiteSpace(value))
        {
            throw Mistake($"{option.Name} needs a value", $"write {option.Usage}");
        }

        if ((option.Type == typeof(long) && !long.TryParse(value, NumberStyles.AllowLeadingSign, null, out _))
            || (option.Type == typeof(int) && !int.TryParse(value, NumberStyles.AllowLeadingSign, null, out _)))
        {
            throw Mistake($"{option.Name} needs a whole number, not {Quote(value)}", "write it in digits alone");
        }

        return value;
    }

    private void TakeOption(string arg, Queue<string> rest)
    {
        string[] pieces = arg.Split('=', 2);
        OptionSyntax option = verb.Options.FirstOrDefault(known => known.Name == pieces[0]) ?? throw Unknown(pieces[0]);
        string? attached = pieces.ElementAtOrDefault(1);
        if (option.IsSwitch && attached is not null)
        {
            throw Mistake($"{option.Name} takes no value", $"write {option.Name} alone, or leave it out");
        }

        if (!options.TryAdd(option, []) && !option.IsRepeatable && !option.IsSwitch)
        {
            throw Mistake($"{option.Name} is given twice", "keep one");
        }

        if (!option.IsSwitch)
        {
            options[option].Add(TakeValue(option, attached, rest));
        }
    }

    private SweepException Unknown(string name)
    {
        string[] known = [.. verb.Options.Select(option => option.Name), "--help"];
        string? nearest = NearestName.Find(name.TrimStart('-', '–', '—'), known.Select(option => option[2..]));
        return Mistake(
            $"'hpcsweep {verb.Name}' has no option {Quote(name)}",
            nearest is null ? $"its options are {string.Join(", ", known)}" : $"did you mean '--{nearest}'?");
    }

    private void RefuseSurplus()
    {
        if (values.Count > verb.Values.Count)
        {
            string surplus = values[verb.Values.Count];
            bool isSetting = surplus.Contains('=') && verb.Options.Any(option => option.Name == "--set");
            string hint = isSetting
                ? "write --set NAME=VALUE for each setting, with no space around the ="
                : $"usage: {verb.Usage}";
            throw Mistake($"unexpected argument {Quote(surplus)}", hint);
        }
    }

    private void RefuseOmissions()
    {
        IEnumerable<string> absentValues = verb.Values
            .Where((value, i) => i < values.Count ? string.IsNullOrWhiteSpace(values[i]) : value.Attribute.Required)
            .Select(value => value.Name);
        IEnumerable<string> absentOptions = verb.Options
            .Where(option => option.Attribute.Required && !options.ContainsKey(option))
            .Select(option => option.Usage);
        if (absentValues.Concat(absentOptions).FirstOrDefault() is string absent)
        {
            throw Mistake($"'hpcsweep {verb.Name}' needs {absent}", $"for example: {verb.Examples.First()}");
        }
    }
}
