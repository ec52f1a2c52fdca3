using HpcSweep.Definition.Plots;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>
/// Relates the units of a layout to inches and pixels. Text has a fixed size in units, so larger text means larger
/// units. At the usual font size and resolution, a unit is a pixel.
/// </summary>
internal sealed record Sheet(SKSize Inches, float Dpi, float UnitsPerInch)
{
    public SKSize Units => new(Inches.Width * UnitsPerInch, Inches.Height * UnitsPerInch);

    public SKSizeI Pixels => new((int)MathF.Round(Inches.Width * Dpi), (int)MathF.Round(Inches.Height * Dpi));

    public float PixelsPerUnit => Dpi / UnitsPerInch;

    /// <summary>The sheet that a plot asks for. With no size given, it is that of the usual layout.</summary>
    public static Sheet For(PlotPaper paper, SKSize usualUnits) => new(
        new SKSize(
            (float)(paper.Width ?? usualUnits.Width / PlotPaper.UsualDpi),
            (float)(paper.Height ?? usualUnits.Height / PlotPaper.UsualDpi)),
        (float)(paper.Dpi ?? PlotPaper.UsualDpi),
        (float)(PlotPaper.UsualDpi * PlotPaper.UsualFontSize / (paper.FontSize ?? PlotPaper.UsualFontSize)));
}
