using System.Collections.Concurrent;
using System.Text;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>
/// Finds a typeface for each character. A cluster's nodes often have no fonts, and then text would vanish without a
/// word, so we carry one. The system's fonts are searched only for what that lacks.
/// </summary>
internal static class Fonts
{
    private static readonly ConcurrentDictionary<Rune, SKTypeface?> Substitutes = [];
    private static readonly List<SKTypeface> InUse = [];

    public static SKTypeface Carried { get; } =
        SKTypeface.FromStream(typeof(Fonts).Assembly.GetManifestResourceStream("DejaVuSans.ttf"));

    public static SKFont At(SKTypeface typeface, float size) =>
        new(typeface, size) { Subpixel = true, Hinting = SKFontHinting.None };

    /// <summary>Null if no font on this machine has the character.</summary>
    public static SKTypeface? Having(Rune character) =>
        character.IsAscii || Draws(Carried, character) ? Carried : Substitutes.GetOrAdd(character, Search);

    private static SKTypeface? Search(Rune character)
    {
        // Neighbouring characters should come from one font, so those already in use are tried first.
        lock (InUse)
        {
            SKTypeface? found = InUse.Concat(Installed(character)).FirstOrDefault(each => Draws(each, character));
            if (found is not null && !InUse.Contains(found))
            {
                InUse.Add(found);
            }

            return found;
        }
    }

    /// <summary>On Linux, Skia matches no characters and looks only in /usr/share/fonts.</summary>
    private static IEnumerable<SKTypeface> Installed(Rune character)
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string[] folders = [Path.Join(home, ".local/share/fonts"), Path.Join(home, ".fonts"), "/usr/local/share/fonts"];
        var everywhere = new EnumerationOptions { RecurseSubdirectories = true };
        SKFontManager system = SKFontManager.Default;
        IEnumerable<SKTypeface?> families =
            system.FontFamilies.Order().Select(family => system.MatchFamily(family, SKFontStyle.Normal));
        IEnumerable<SKTypeface?> files = folders.Where(Directory.Exists)
            .SelectMany(folder => Directory.EnumerateFiles(folder, "*.?t?", everywhere).Order())
            .Select(file => SKTypeface.FromFile(file));
        return families.Prepend(system.MatchCharacter(character.Value)).Concat(files).OfType<SKTypeface>();
    }

    // A font of coloured bitmaps has glyphs with no outline, which we could not draw.
    private static bool Draws(SKTypeface typeface, Rune character)
    {
        using SKFont font = At(typeface, 12);
        ushort glyph = font.GetGlyph(character.Value);
        using SKPath? outline = glyph == 0 ? null : font.GetGlyphPath(glyph);
        return outline is not null || (glyph != 0 && typeface == Carried);
    }
}
