using HpcSweep.Plots.Figures;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>
/// What stands above a panel's frame, where nobody takes it for data: the strips of missing values, and over those the
/// texts of vertical marks.
/// </summary>
internal sealed class PanelHeader
{
    private const float StripPitch = 12;
    private const float StripHeight = 9;
    private const float Gap = 4;

    private static readonly TextPen Pen = TextPen.Small;

    private readonly Interval limits;
    private readonly StripMark[] strips;
    private readonly List<(string Text, float Left, float Right, int Line)> captions = [];

    public PanelHeader(Panel panel, float width)
    {
        limits = panel.X.Limits;
        strips = [.. panel.Marks.OfType<StripMark>()];
        foreach (CaptionMark mark in panel.Marks.OfType<CaptionMark>().OrderBy(mark => mark.Position))
        {
            if (limits.ShareOf(mark.Position) is >= 0 and <= 1 and float share)
            {
                Add(string.Concat(Pen.Wrap(mark.Text, width, 1)), share * width, width);
            }
        }
    }

    public float Height => StripsHeight + captions.Select(caption => HeightUpTo(caption.Line)).DefaultIfEmpty().Max();

    private float StripsHeight => strips.Length * StripPitch;

    public void Paint(SKCanvas canvas, SKRect frame)
    {
        float PixelOf(double x) => frame.Left + (frame.Width * Math.Clamp(limits.ShareOf(x), 0, 1));
        foreach ((int lane, StripMark strip) in strips.Index())
        {
            float top = frame.Top - StripsHeight + (lane * StripPitch);
            foreach (Interval span in strip.Spans.Where(span => span.High >= limits.Low && span.Low <= limits.High))
            {
                var area = new SKRect(PixelOf(span.Low) - 0.5f, top, PixelOf(span.High) + 0.5f, top + StripHeight);
                Hatch.Fill(canvas, area, strip.Color);
            }
        }

        foreach ((string text, float left, _, int line) in captions)
        {
            Pen.Write(canvas, [text], frame.Left + left, frame.Top - StripsHeight - HeightUpTo(line), SKTextAlign.Left);
        }
    }

    private static float HeightUpTo(int line) => ((line + 1) * Pen.LineHeight) + Gap;

    /// <summary>A text stays within the frame's width, and moves up a line if it would touch another.</summary>
    private void Add(string text, float middle, float frameWidth)
    {
        float width = Pen.WidthOf(text);
        float left = Math.Max(Math.Min(middle - (width / 2), frameWidth - width), 0);
        int line = 0;
        while (captions.Exists(other => other.Line == line && other.Right + (3 * Gap) > left))
        {
            line++;
        }

        captions.Add((text, left, left + width, line));
    }
}
