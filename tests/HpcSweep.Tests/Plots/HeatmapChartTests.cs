using HpcSweep.Plots.Figures;
using ScottPlot;
using static HpcSweep.Tests.Plots.MadeUpResults;

namespace HpcSweep.Tests.Plots;

public sealed class HeatmapChartTests
{
    [Fact]
    public void Each_row_of_a_small_grid_has_its_own_cell()
    {
        Figure figure = new MadeUpResults().Axis("a", 3).Axis("b", 2).Output("z", row => row["a"] + (10 * row["b"]))
            .Draw(Plot("a", "b", "z"));

        Assert.Equal([0, 0.5, 1, 10, 10.5, 11], MapOf(figure).Cells.Select(cell => cell.Value));
        Assert.Equal(new Interval(0, 11), figure.Panels[0].ColorBar!.Limits);
        Assert.Empty(figure.Notes);
    }

    [Fact]
    public void A_long_axis_is_binned_with_every_row_counted_and_no_cell_empty()
    {
        Figure figure = new MadeUpResults().Axis("a", 20_001).Axis("b", 2).Output("z", row => row["a"])
            .Draw(Plot("a", "b", "z"));

        CellsMark map = MapOf(figure);
        Assert.Equal((512, 40_002), (map.X.Count, map.Cells.Sum(cell => cell.Rows)));
        Assert.All(
            Enumerable.Range(1, 510),
            bin => Assert.Equal((map.X.Edges[bin] + map.X.Edges[bin + 1]) / 2, map.Cells[bin].Value, tolerance: 5e-5));
        Assert.Contains("mean", Assert.Single(figure.Notes));
    }

    [Fact]
    public void The_contour_of_a_cone_is_one_closed_circle()
    {
        Figure figure = new MadeUpResults().Axis("a", 51).Axis("b", 51)
            .Output("z", row => double.Hypot(row["a"] - 0.5, row["b"] - 0.5))
            .Draw(Plot("a", "b", "z") with { Levels = [0.33] });

        Coordinates[] circle =
            figure.Panels[0].Marks.OfType<LineMark>().Single(line => line.Color == Colors.White).Points;
        Assert.Equal(circle[0], circle[^1]);
        Assert.All(circle, point => Assert.Equal(0.33, double.Hypot(point.X - 0.5, point.Y - 0.5), tolerance: 2e-4));
        Assert.Equal(2 * Math.PI * 0.33, circle.Zip(circle.Skip(1), (p, q) => p.Distance(q)).Sum(), tolerance: 2e-3);
    }

    [Fact]
    public void The_tags_of_close_contours_stand_apart_on_their_own_lines_and_in_one_notation()
    {
        Figure figure = new MadeUpResults().Axis("a", 101).Axis("b", 101).Output("z", row => 1e9 * row["b"])
            .Draw(Plot("a", "b", "z") with { Levels = [1e6, 2.5e7] });

        TextMark[] tags = [.. figure.Panels[0].Marks.OfType<TextMark>()];
        Assert.Equal(["10⁶", "2.5×10⁷"], tags.Select(tag => tag.Text));
        Assert.Equal([0.001, 0.025], tags.Select(tag => Math.Round(tag.Centre.Y, 9)));
        Assert.InRange(Math.Abs(tags[0].Centre.X - tags[1].Centre.X), 0.15, 0.2);
    }

    [Fact]
    public void A_contour_stops_at_null()
    {
        Figure figure = new MadeUpResults().Axis("a", 11).Axis("b", 11)
            .Output("z", row => row["b"] > 0.55 ? double.NaN : row["a"])
            .Draw(Plot("a", "b", "z") with { Levels = [0.25] });

        Coordinates[] line = figure.Panels[0].Marks.OfType<LineMark>().First().Points;
        Assert.All(line, point => Assert.Equal(0.25, point.X, tolerance: 1e-12));
        Assert.Equal((0, 0.5), (line.Min(point => point.Y), line.Max(point => point.Y)));
    }

    [Fact]
    public void Categories_are_named_and_never_averaged()
    {
        Figure figure = new MadeUpResults().Axis("a", 2000).Axis("b", 2).Output("z", row => row.Point % 4 < 2 ? 0 : 2)
            .Draw(Plot("a", "b", "z") with { Categories = [new(0, "none"), new(1, "some"), new(2, "all")] });

        Assert.Equal([0, 2], MapOf(figure).Cells.Select(cell => cell.Value).Distinct().Order());
        Assert.Equal(["none", "some", "all"], figure.Legend.Select(entry => entry.Text));
        Assert.Equal(figure.Legend[2].Color, MapOf(figure).ColorOf(2));
        Assert.Null(figure.Panels[0].ColorBar);
    }

    [Fact]
    public void Colours_are_pale_at_their_center_and_blue_and_red_on_its_two_sides()
    {
        Figure figure = new MadeUpResults().Axis("a", 5).Axis("b", 2).Output("z", row => 4 * row["a"])
            .Draw(Plot("a", "b", "z") with { ZAxis = new(Center: 1) });

        Func<double, Color> colorOf = MapOf(figure).ColorOf;
        Assert.True(colorOf(1) is { R: > 230, G: > 230, B: > 230 });
        Assert.True(colorOf(0).B > colorOf(0).R + 40 && colorOf(2).R > colorOf(2).B + 40);
        Assert.Equal(colorOf(0).Luminance, colorOf(2).Luminance, tolerance: 0.05);
    }

    [Fact]
    public void A_fine_map_of_categories_keeps_every_cell()
    {
        Figure figure = new MadeUpResults().Axis("a", 1000).Axis("b", 2).Output("z", _ => 0)
            .Draw(Plot("a", "b", "z") with { Categories = [new(0, "none")] });

        Assert.Equal(1000, MapOf(figure).X.Count);
    }

    private static CellsMark MapOf(Figure figure) => figure.Panels.Single().Marks.OfType<CellsMark>().Single();
}
