using System.Globalization;
using System.Text;
using SkiaSharp;
using SkiaSharp.HarfBuzz;

namespace HpcSweep.Plots.Rendering;

/// <summary>A stretch of a line of text that has one typeface and one direction.</summary>
internal sealed record TextRun(string Text, SKTypeface Typeface, bool IsRightToLeft)
{
    /// <summary>Other runs are shaped, as their letters may join, and drawn as outlines, which need no font.</summary>
    private bool IsPlain => Typeface == Fonts.Carried && !IsRightToLeft;

    /// <summary>The runs of a line, from left to right.</summary>
    public static List<TextRun> Split(string line)
    {
        List<TextRun> runs = [];
        Rune[] characters = [.. line.EnumerateRunes()];
        bool startsFromRight = ReadsFromRight(characters.FirstOrDefault(Rune.IsLetter));
        foreach ((int index, Rune character) in characters.Index())
        {
            SKTypeface typeface = Fonts.Having(character) ?? Fonts.Carried;
            var run = new TextRun(character.ToString(), typeface, ReadsFromRightAt(characters, index, startsFromRight));
            if (runs is [.., TextRun last] && (Attaches(character) || last with { Text = run.Text } == run))
            {
                runs[^1] = last with { Text = last.Text + run.Text };
            }
            else
            {
                runs.Add(run);
            }
        }

        if (startsFromRight)
        {
            runs.Reverse();
        }

        return runs;
    }

    public float WidthAt(float size)
    {
        using SKFont font = Fonts.At(Typeface, size);
        return IsPlain ? font.MeasureText(Text) : Shape(font).Width;
    }

    public void Draw(SKCanvas canvas, SKPoint start, float size, SKPaint paint)
    {
        using SKFont font = Fonts.At(Typeface, size);
        if (IsPlain)
        {
            canvas.DrawText(Text, start, font, paint);
            return;
        }

        SKShaper.Result shaped = Shape(font);
        foreach ((uint glyph, SKPoint offset) in shaped.Codepoints.Zip(shaped.Points))
        {
            using SKPath outline = font.GetGlyphPath((ushort)glyph) ?? new SKPath();
            outline.Offset(start + offset);
            canvas.DrawPath(outline, paint);
        }
    }

    /// <summary>A space or a sign goes with the letters on both sides if they agree, or else with the line.</summary>
    private static bool ReadsFromRightAt(Rune[] characters, int index, bool lineDoes)
    {
        bool before = ReadsFromRight(characters.Take(index + 1).LastOrDefault(Rune.IsLetterOrDigit));
        bool after = ReadsFromRight(characters.Skip(index).FirstOrDefault(Rune.IsLetterOrDigit));
        return before == after ? before : lineDoes;
    }

    // Hebrew, Arabic and their neighbours in Unicode, and their presentation forms.
    private static bool ReadsFromRight(Rune character) => Rune.IsLetter(character)
        && character.Value is (>= 0x590 and <= 0x8FF) or (>= 0xFB1D and <= 0xFDFF) or (>= 0xFE70 and <= 0xFEFF);

    private static bool Attaches(Rune character) =>
        Rune.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format;

    private SKShaper.Result Shape(SKFont font)
    {
        using var shaper = new SKShaper(Typeface);
        using var buffer = new HarfBuzzSharp.Buffer();
        buffer.AddUtf16(Text);
        buffer.Direction = IsRightToLeft ? HarfBuzzSharp.Direction.RightToLeft : HarfBuzzSharp.Direction.LeftToRight;
        buffer.GuessSegmentProperties();
        return shaper.Shape(buffer, font);
    }
}
