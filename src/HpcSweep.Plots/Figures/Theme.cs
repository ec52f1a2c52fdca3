using ScottPlot;

namespace HpcSweep.Plots.Figures;

/// <summary>Colours and dashes that colour-blind readers can tell apart.</summary>
internal static class Theme
{
    public static readonly Color Ink = new("#222222");
    public static readonly Color FaintInk = new("#666666");
    public static readonly Color GridLine = new("#E9E9E9");
    public static readonly Color NullGround = new("#EDEDED");
    public static readonly Color NullHatch = new("#BDBDBD");

    // Okabe and Ito's eight, with the pale yellow late because it is faint on white.
    private static readonly Color[] Distinct = Color.FromHex(
        ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442"]);

    // The same eight with the light ones first, which are calmer over large areas.
    private static readonly Color[] Regions = Color.FromHex(
        ["#E69F00", "#56B4E9", "#0072B2", "#009E73", "#D55E00", "#CC79A7", "#F0E442", "#000000"]);

    private static readonly LinePattern[] Dashes =
    [
        LinePattern.Solid,
        new([10, 7], 0, "dashed"),
        new([1, 6], 0, "dotted"),
        new([14, 6, 1, 6], 0, "dash and dot"),
        new([22, 8], 0, "long dashes"),
        new([14, 6, 1, 6, 1, 6], 0, "dash and two dots"),
    ];

    private static readonly ScottPlot.Colormaps.Viridis Viridis = new();
    private static readonly ScottPlot.Colormaps.Balance Balance = new();

    public static int DashCount => Dashes.Length;

    public static LinePattern Dash(int index) => Dashes[index % Dashes.Length];

    /// <summary>The colour of a number that lies this far, from 0 to 1, along its scale.</summary>
    public static Color Shade(double share) => Viridis.GetColor(share);

    /// <summary>Blue at -1, pale at 0 and red at 1. It stops short of the ends, which are both nearly black.</summary>
    public static Color Diverging(double side) => Balance.GetColor(0.5 + (0.4 * side));

    /// <summary>For one of several things with no order.</summary>
    public static Color Named(int index, int count) =>
        count <= Distinct.Length ? Distinct[index] : Ranked(index, count);

    /// <summary>For one of the categories of a map.</summary>
    public static Color Region(int index, int count) => count <= Regions.Length ? Regions[index] : Ranked(index, count);

    /// <summary>For one of several rising values. It stops short of the yellow end, which is faint on white.</summary>
    public static Color Ranked(int index, int count) =>
        count <= 2 ? Distinct[index] : Shade(0.88 * index / (count - 1));
}
