namespace HpcSweep.Data;

/// <summary>Tells when two cells are probably one name, typed in two ways.</summary>
internal static class Spelling
{
    private const int FullWidthShift = 'Ａ' - 'A';

    /// <summary>Whether they differ at most in case, spaces, punctuation, and how their accents are stored.</summary>
    public static bool IsAlike(ReadOnlySpan<char> one, ReadOnlySpan<char> other)
    {
        bool hasLetter = false;
        while (true)
        {
            char letter = TakeLetter(ref one);
            if (letter != TakeLetter(ref other))
            {
                return false;
            }

            if (letter == default)
            {
                return hasLetter;
            }

            hasLetter |= !char.IsDigit(letter);
        }
    }

    // The next letter or digit in lower case. All Latin letters with accents count as one.
    private static char TakeLetter(ref ReadOnlySpan<char> text)
    {
        while (text is [var first, .. var rest])
        {
            text = rest;
            if (char.IsLetterOrDigit(first))
            {
                bool hasAccent = first is (>= '\u00C0' and <= '\u024F') or (>= '\u1E00' and <= '\u1EFF')
                    || rest is [>= '\u0300' and <= '\u036F', ..];
                bool isFullWidth = first is >= '０' and <= 'ｚ';
                return hasAccent ? '?' : char.ToLowerInvariant(isFullWidth ? (char)(first - FullWidthShift) : first);
            }
        }

        return default;
    }
}
