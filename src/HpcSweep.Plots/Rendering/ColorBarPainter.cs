using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>A colour bar beside a panel. A pointed end says that values go on beyond it.</summary>
internal sealed class ColorBarPainter(Axis scale, float height)
{
    private const float Gap = 22;
    private const float Thickness = 24;
    private const float Point = 16;

    private readonly Tick[] ticks = Ticks.Along(scale, (int)(height / 55));
    private readonly string[] label = TextPen.Label.Wrap(scale.Label, height, 3);

    public float Width => LabelOffset + (label.Length * TextPen.Label.LineHeight);

    private float LabelOffset => Gap + Thickness + TickLabels.WidthOf(ticks) + (2 * TickLabels.TickRoom);

    public void Paint(SKCanvas canvas, SKRect frame)
    {
        bool goesLower = scale.CutsOffLow || scale.MetNonPositive;
        var bar = new SKRect(
            frame.Right + Gap,
            frame.Top + (scale.CutsOffHigh ? Point : 0),
            frame.Right + Gap + Thickness,
            frame.Bottom - (goesLower ? Point : 0));

        int steps = (int)bar.Height;
        Interval limits = scale.Limits;
        Color ShadeOf(int step) => scale.ColorAt(double.Lerp(limits.High, limits.Low, step / (steps - 1.0)));
        SKColor[] shades = [.. Enumerable.Range(0, steps).Select(step => ShadeOf(step).ToSKColor())];
        using var gradient = new SKBitmap(1, steps, isOpaque: true) { Pixels = shades };
        canvas.DrawBitmap(gradient, bar);
        PaintEnd(canvas, bar, bar.Top, frame.Top, shades[0]);
        PaintEnd(canvas, bar, bar.Bottom, frame.Bottom, shades[^1]);

        using var ink = new SKPaint { Color = Theme.FaintInk.ToSKColor(), StrokeWidth = 1 };
        foreach (Tick tick in ticks)
        {
            float y = bar.Bottom - (limits.ShareOf(tick.Position) * bar.Height);
            canvas.DrawLine(bar.Right, y, bar.Right + (tick.IsMajor ? 6 : 3), y, ink);
            float top = y - (TextPen.Small.LineHeight / 2);
            TextPen.Small.Write(canvas, [tick.Label], bar.Right + 10, top, SKTextAlign.Left);
        }

        TextPen.Label.WriteUpright(canvas, label, frame.Right + LabelOffset, frame.MidY);
    }

    private static void PaintEnd(SKCanvas canvas, SKRect bar, float from, float to, SKColor color)
    {
        using var paint = new SKPaint { Color = color, IsAntialias = true };
        using var triangle = new SKPath();
        triangle.AddPoly([new(bar.Left, from), new(bar.MidX, to), new(bar.Right, from)]);
        canvas.DrawPath(triangle, paint);
    }
}
