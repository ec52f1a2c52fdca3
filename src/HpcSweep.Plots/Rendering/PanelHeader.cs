using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>
/// What stands above a panel's frame, where nobody takes it for data: the strips of missing values, and over those the
/// texts of vertical marks, each like a flag on its line.
/// </summary>
internal sealed class PanelHeader
{
    private const float StripPitch = 12;
    private const float StripHeight = 9;
    private const float Gap = 4;

    private static readonly TextPen Pen = TextPen.Small;

    private readonly Interval limits;
    private readonly StripMark[] strips;
    private readonly List<Caption> captions = [];

    public PanelHeader(Panel panel, float width)
    {
        limits = panel.X.Limits;
        strips = [.. panel.Marks.OfType<StripMark>()];
        foreach (CaptionMark mark in panel.Marks.OfType<CaptionMark>().OrderByDescending(mark => mark.Position))
        {
            if (limits.ShareOf(mark.Position) is >= 0 and <= 1 and float share)
            {
                Add(mark, share * width, width);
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

        foreach (Caption caption in captions)
        {
            float top = frame.Top - StripsHeight - HeightUpTo(caption.Line);
            using var ink = new SKPaint { Color = caption.Color.ToSKColor(), StrokeWidth = 1.5f, IsAntialias = true };
            canvas.DrawLine(frame.Left + caption.Pole, top + Gap, frame.Left + caption.Pole, frame.Top, ink);
            Pen.Write(canvas, [caption.Text], frame.Left + caption.Left, top, SKTextAlign.Left);
        }
    }

    private static float HeightUpTo(int line) => ((line + 1) * Pen.LineHeight) + Gap;

    /// <summary>A text flies to the right if there is room, and rises above any others that it would touch.</summary>
    private void Add(CaptionMark mark, float pole, float frameWidth)
    {
        string text = string.Concat(Pen.Wrap(mark.Text, Math.Max(pole, frameWidth - pole) - Gap, 1));
        float width = Pen.WidthOf(text);
        float left = pole + Gap + width <= frameWidth ? pole + Gap : pole - Gap - width;
        int line = captions.Where(other => other.Left - (3 * Gap) < left + width)
            .Select(other => other.Line + 1)
            .DefaultIfEmpty()
            .Max();
        captions.Add(new Caption(text, pole, left, line, mark.Color ?? Theme.FaintInk));
    }

    private sealed record Caption(string Text, float Pole, float Left, int Line, Color Color);
}
