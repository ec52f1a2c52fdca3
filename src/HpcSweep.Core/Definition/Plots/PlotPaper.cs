namespace HpcSweep.Definition.Plots;

/// <summary>How large a picture and its text are. What is null has its usual value.</summary>
/// <param name="Width">In inches.</param>
/// <param name="Height">In inches.</param>
/// <param name="Dpi">Pixels to the inch.</param>
/// <param name="FontSize">That of an axis's label, in points. Other text, and lines, keep in proportion to it.</param>
internal sealed record PlotPaper(
    double? Width = null, double? Height = null, double? Dpi = null, double? FontSize = null)
{
    public const double UsualDpi = 150;
    public const double UsualFontSize = 10;
}
