using System.Globalization;
using System.Text;
using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Measures, wraps and writes text in one size and colour.</summary>
internal sealed class TextPen(float size, Color color)
{
    public static readonly TextPen Title = new(27, Theme.Ink);
    public static readonly TextPen Subtitle = new(20, Theme.FaintInk);
    public static readonly TextPen Label = new(21, Theme.Ink);
    public static readonly TextPen Small = new(18, Theme.Ink);
    public static readonly TextPen Note = new(15, Theme.FaintInk);

    // No line holds this many characters, so no more of a long text need be measured.
    private const int LongestLine = 1000;

    public float LineHeight => MathF.Round(1.3f * size);

    public float WidthOf(string text) => TextRun.Split(text).Sum(run => run.WidthAt(size));

    public float WidthOf(IEnumerable<string> lines) => lines.Select(WidthOf).DefaultIfEmpty().Max();

    /// <summary>
    /// Breaks text at spaces, or anywhere in a word that is too long. What does not fit ends in an ellipsis.
    /// </summary>
    public string[] Wrap(string? text, float width, int mostLines)
    {
        List<string> lines = [];
        string rest = Printable(text ?? "").Trim();
        while (rest.Length > 0 && lines.Count < mostLines)
        {
            int fitting = LengthThatFits(rest, width);
            int space = fitting < rest.Length ? rest.LastIndexOf(' ', fitting) : -1;
            bool isCut = fitting < rest.Length && lines.Count == mostLines - 1;
            int end = space > 0 && !isCut ? space : fitting;
            lines.Add(isCut ? rest[..end] + "…" : rest[..end]);
            rest = rest[end..].TrimStart();
        }

        return [.. lines];
    }

    /// <summary>Writes lines downward from <paramref name="top"/>.</summary>
    public void Write(SKCanvas canvas, IEnumerable<string> lines, float x, float top, SKTextAlign align)
    {
        using var paint = new SKPaint { Color = color.ToSKColor(), IsAntialias = true };
        float shareOnLeft = align switch { SKTextAlign.Left => 0, SKTextAlign.Center => 0.5f, _ => 1 };
        foreach ((int index, string line) in lines.Index())
        {
            var start = new SKPoint(x - (shareOnLeft * WidthOf(line)), top + size + (index * LineHeight));
            foreach (TextRun run in TextRun.Split(line))
            {
                run.Draw(canvas, start, size, paint);
                start.X += run.WidthAt(size);
            }
        }
    }

    /// <summary>Writes lines that rise at an angle, aligned on <paramref name="anchor"/> by their top edge.</summary>
    public void WriteTurned(
        SKCanvas canvas, IEnumerable<string> lines, SKPoint anchor, float degrees, SKTextAlign align)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(anchor);
        canvas.RotateDegrees(-degrees);
        Write(canvas, lines, 0, 0, align);
    }

    /// <summary>Writes lines that read upward, centred on <paramref name="middle"/>.</summary>
    public void WriteUpright(SKCanvas canvas, IEnumerable<string> lines, float left, float middle) =>
        WriteTurned(canvas, lines, new SKPoint(left, middle), 90, SKTextAlign.Center);

    // Control characters have no glyph, and an SVG file may not hold them.
    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? " " : rune.ToString()));

    /// <summary>At least one character, and never part of one.</summary>
    private int LengthThatFits(string text, float width)
    {
        int[] ends = [.. StringInfo.ParseCombiningCharacters(text).Skip(1).Append(text.Length).Take(LongestLine)];
        (int fits, int tooLong) = (0, ends.Length);
        while (tooLong - fits > 1)
        {
            int middle = (fits + tooLong) / 2;
            (fits, tooLong) = WidthOf(text[..ends[middle]]) <= width ? (middle, tooLong) : (fits, middle);
        }

        return ends[fits];
    }
}
