using System.Text;

namespace HpcSweep.Language;

/// <summary>Finds the known name that a user most likely meant.</summary>
internal static class NearestName
{
    private const int LongestCompared = 64;
    private const int MostCompared = 20_000;
    private const int MostListed = 12;

    // Cyrillic, Greek and technical letters, and below them the usual letters that they are mistaken for.
    private const string Lookalikes = "АВЕКМНОРСТХІЅаеорсухіѕΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµϵϕϑϱß₀₁₂₃₄₅₆₇₈₉";
    private const string UsualForms = "ABEKMHOPCTXISaeopcyxisABEZHIKMNOPTYXoμεφθρβ0123456789";

    private const string GreekLetters = "αβγδεζηθικλμνξοπρςστυφχψω";

    private static readonly string[] GreekNames =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>The candidate nearest to <paramref name="name"/>, or null if none is near.</summary>
    public static string? Find(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestCompared)
        {
            return null;
        }

        string wanted = Simplified(name);
        string? nearest = null;
        int bound = Math.Min(3, (wanted.Length + 1) / 3) + 1;
        foreach (string candidate in candidates.Take(MostCompared).Where(each => each.Length <= LongestCompared))
        {
            string known = Simplified(candidate);
            if (Math.Abs(known.Length - wanted.Length) < bound && Distance(wanted, known) is var edits && edits < bound)
            {
                (nearest, bound) = (candidate, edits);
            }
        }

        return nearest;
    }

    /// <summary>A few candidates that are near, or else contain the name or are contained in it.</summary>
    public static IReadOnlyList<string> FindSeveral(string name, IReadOnlyCollection<string> candidates)
    {
        const int Several = 5;
        const int ShortestPart = 3;
        List<string> found = [];
        while (found.Count < Several && Find(name, candidates.Except(found)) is { } next)
        {
            found.Add(next);
        }

        static bool Holds(string whole, string part) =>
            part.Length >= ShortestPart && whole.Contains(part, StringComparison.OrdinalIgnoreCase);
        return [.. found.Union(candidates.Where(other => Holds(other, name) || Holds(name, other))).Take(Several)];
    }

    /// <summary>
    /// The candidate that a name is very likely a slip for. It is stricter than <see cref="Find"/>, since this name
    /// may well be right as it stands: <c>id</c> is no slip for <c>I0</c>.
    /// </summary>
    public static string? FindSlip(string name, IEnumerable<string> candidates)
    {
        const int LettersPerEdit = 4;
        static string Bare(string text) =>
            string.Concat(Simplified(text).Where(char.IsLetterOrDigit)).Replace('o', '0');

        string written = Bare(name.Split('(')[0]);
        return candidates.Take(MostCompared)
            .Select(candidate => (Name: candidate, Bare: Bare(candidate)))
            .Where(known => known.Bare.Length <= LongestCompared && Math.Abs(known.Bare.Length - written.Length) <= 2)
            .Select(known => (known.Name, known.Bare.Length, Edits: Distance(written, known.Bare)))
            .Where(known => known.Edits <= Math.Min(2, Math.Min(written.Length, known.Length) / LettersPerEdit))
            .OrderBy(known => known.Edits)
            .Select(known => known.Name)
            .FirstOrDefault();
    }

    /// <summary>A hint such as "did you mean 'beta'?", or null if no candidate is near.</summary>
    public static string? Hint(string name, IEnumerable<string> candidates)
    {
        if (Find(name, candidates) is not { } nearest)
        {
            return null;
        }

        string question = $"did you mean '{nearest}'?";
        if (string.Equals(name, nearest, StringComparison.OrdinalIgnoreCase) && Ascii.IsValid(name))
        {
            return $"{question} Upper and lower case differ";
        }

        return WithUsualLetters(name) == WithUsualLetters(nearest)
            ? $"{question} They look alike, but are written with different characters"
            : question;
    }

    /// <summary>The nearest of a short list of choices, or else the list.</summary>
    public static string HintOrList(string name, IReadOnlyCollection<string> choices) =>
        Hint(name, choices) ?? $"use one of: {List(choices)}";

    /// <summary>Names with commas between them, cut short if they are many.</summary>
    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Count > MostListed ? $", ... ({names.Count} in all)" : "");

    private static string Simplified(string name)
    {
        if (Ascii.IsValid(name))
        {
            return name.ToLowerInvariant();
        }

        return string.Concat(WithUsualLetters(name).ToLowerInvariant().Select(letter =>
            GreekLetters.IndexOf(letter) is >= 0 and var index ? GreekNames[index] : letter.ToString()));
    }

    private static string WithUsualLetters(string name) => string.Concat(name.EnumerateRunes().Select(UsualForm));

    // Equations copied from a PDF arrive in Unicode's mathematical alphabets, which repeat A-Z a-z and the Greek one.
    private static Rune UsualForm(Rune rune) => rune.Value switch
    {
        >= 0x1D400 and <= 0x1D6A3 when (rune.Value - 0x1D400) % 52 is var index =>
            new Rune(index < 26 ? 'A' + index : 'a' + index - 26),
        >= 0x1D6A8 and <= 0x1D7C9 when (rune.Value - 0x1D6A8) % 58 is var index and <= 50 =>
            new Rune(index < 26 ? 'Α' + index : 'α' + index - 26),
        <= char.MaxValue when Lookalikes.IndexOf((char)rune.Value) is >= 0 and var index => new Rune(UsualForms[index]),
        _ => rune,
    };

    // Insertions, deletions, replacements and swaps of neighbours each count as one edit.
    private static int Distance(string a, string b)
    {
        Span<int> older = stackalloc int[b.Length + 1];
        Span<int> previous = stackalloc int[b.Length + 1];
        Span<int> current = stackalloc int[b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            previous.CopyTo(older);
            current.CopyTo(previous);
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    current[j] = i + j;
                    continue;
                }

                int replaced = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                current[j] = Math.Min(replaced, Math.Min(previous[j], current[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    current[j] = Math.Min(current[j], older[j - 2] + 1);
                }
            }
        }

        return current[b.Length];
    }
}
