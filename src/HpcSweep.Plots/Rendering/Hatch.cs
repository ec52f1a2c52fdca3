using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>The texture of null, which no colour scale can be mistaken for.</summary>
internal static class Hatch
{
    private const int Spacing = 12;

    /// <summary>The colour of the points whose x and y add up to <paramref name="diagonal"/>.</summary>
    public static SKColor At(int diagonal) => (diagonal % Spacing < 2 ? Theme.NullHatch : Theme.NullGround).ToSKColor();

    public static void Fill(SKCanvas canvas, SKRect area) =>
        Fill(canvas, area, Theme.NullGround, Theme.NullHatch, Spacing);

    /// <summary>Says that one curve is null, in its colour.</summary>
    public static void Fill(SKCanvas canvas, SKRect area, Color color) =>
        Fill(canvas, area, color.WithAlpha(0.2), color, Spacing / 2);

    private static void Fill(SKCanvas canvas, SKRect area, Color ground, Color lines, int spacing)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        using var paint = new SKPaint { Color = ground.ToSKColor(), StrokeWidth = 1.4f, IsAntialias = true };
        canvas.ClipRect(area);
        canvas.DrawRect(area, paint);
        paint.Color = lines.ToSKColor();
        for (float x = area.Left - area.Height; x < area.Right; x += spacing)
        {
            canvas.DrawLine(x, area.Bottom, x + area.Height, area.Top, paint);
        }
    }
}
