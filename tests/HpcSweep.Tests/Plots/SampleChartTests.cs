using HpcSweep.Plots.Charts;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using ScottPlot;
using static HpcSweep.Tests.Plots.MadeUpResults;

namespace HpcSweep.Tests.Plots;

public sealed class SampleChartTests
{
    [Fact]
    public void Bands_are_the_quantiles_of_the_sets_at_each_time()
    {
        // The values at time t are t + 0, t + 1, ..., t + 200.
        List<Mark> marks = new MadeUpResults().Sets(201).Times(3).Series("I", row => row["t"] + row.Set - 1)
            .Draw(Plot("t", "I")).Panels.Single().Marks;

        Assert.Equal([100, 101, 102], marks.OfType<LineMark>().Single().Points.Select(point => point.Y));
        Assert.Equal(
            [195, 5, 150, 50],
            marks.OfType<AreaMark>().SelectMany(area => area.Outline)
                .Where(point => point.X == 0).Select(point => Math.Round(point.Y, 9)));
    }

    [Fact]
    public void Bands_of_a_long_series_do_not_pool_neighbouring_times()
    {
        Figure figure = new MadeUpResults().Sets(10).Times(2000).Series("I", row => row["t"]).Draw(Plot("t", "I"));

        Coordinates[] outline = figure.Panels.Single().Marks.OfType<AreaMark>().First().Outline;
        Assert.All(outline, point => Assert.Equal(point.X, point.Y, tolerance: 1e-9));
    }

    [Fact]
    public void A_boolean_over_many_sets_is_the_share_in_which_it_holds()
    {
        var holds = new PlotColumn("holds", PlotRole.Output) { Labels = ["false", "true"] };
        Figure figure = new MadeUpResults().Sets(100).Axis("a", 3).With(holds, row => row.Set <= 60 * row["a"] ? 1 : 0)
            .Draw(Plot("a", "holds"));

        LineMark line = Assert.IsType<LineMark>(figure.Panels.Single().Marks.Single());
        Assert.Equal([0, 0.3, 0.6], line.Points.Select(point => Math.Round(point.Y, 9)));
    }

    [Fact]
    public void A_histogram_counts_every_row_and_says_how_many_are_null()
    {
        Figure figure = new MadeUpResults().Sets(9000)
            .Output("waves", row => row.Set > 8000 ? double.NaN : row.Set % 4 % 3)
            .Draw(Plot("waves"));

        Assert.Equal([4000, 2000, 2000], figure.Panels.Single().Marks.OfType<BarMark>().Select(bar => bar.Height));
        Assert.Equal("waves is null in 1,000 of 9,000 rows.", Assert.Single(figure.Notes));
    }

    [Fact]
    public void A_large_scatter_is_thinned_evenly_even_if_its_rows_repeat_a_pattern()
    {
        Figure figure = new MadeUpResults().Sets(65_536).Drawn("p", row => row.Set % 4).Output("y", row => row.Set)
            .Draw(Plot("p", "y"));

        Coordinates[] dots = figure.Panels.Single().Marks.OfType<DotsMark>().Single().Points;
        Assert.Equal(4096, dots.Length);
        Assert.All(dots, dot => Assert.Equal(dot.Y % 4, dot.X));
        Assert.All(dots.CountBy(dot => (dot.X, dot.Y > 32_768)), eighth => Assert.InRange(eighth.Value, 420, 604));
        Assert.Contains("4,096 rows", Assert.Single(figure.Notes));
    }

    [Fact]
    public void A_null_bar_is_hatched_and_a_zero_is_not()
    {
        List<Mark> marks = new MadeUpResults().Scenarios("zero", "null", "two")
            .Output("y", row => row["scenario"] == 1 ? double.NaN : row["scenario"])
            .Draw(Plot("scenario", "y")).Panels.Single().Marks;

        Assert.Equal([0, 2], marks.OfType<BarMark>().Select(bar => bar.Height));
        Assert.InRange(1, marks.OfType<HatchMark>().Single().Span.Low, marks.OfType<HatchMark>().Single().Span.High);
    }

    [Fact]
    public void Sensitivity_bars_come_strongest_first_with_their_intervals()
    {
        SensitivityRow[] rows =
            [new("", "peak", "weak", "PRCC", 0.2, 0.1, 0.3), new("", "peak", "strong", "PRCC", -0.8, -0.9, -0.7)];

        PlotSource source = new MadeUpResults().Output(rows[0].Output, _ => 0).Source;
        Panel panel = SensitivityBars.Make(rows, [], source, Assert.Fail).Single().Panels.Single();

        Assert.Equal(["strong", "weak"], panel.X.Names);
        Assert.Equal([-0.8, 0.2], panel.Marks.OfType<BarMark>().OrderBy(bar => bar.Left).Select(bar => bar.Height));
        Assert.Equal([new(0, -0.9), new(0, -0.7)], panel.Marks.OfType<LineMark>().Last().Points);
    }
}
