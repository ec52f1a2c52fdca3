using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using static HpcSweep.Tests.Plots.MadeUpResults;

namespace HpcSweep.Tests.Plots;

public sealed class MarkAndColorTests
{
    /// <summary>Three level curves, at 0, 0.5 and 1. The first has no onset.</summary>
    private readonly MadeUpResults curves = new MadeUpResults().Axis("a", 3).Times(21)
        .Series("I", row => row["a"])
        .Output("onset", row => row["a"] == 0 ? double.NaN : 10 * row["a"]);

    [Fact]
    public void A_fixed_mark_is_one_line_with_its_text()
    {
        List<Mark> marks = curves.Draw(Plot("t", "I") with { Marks = [new("Lockdown", 7)] }).Panels[0].Marks;

        Assert.Equal(new RuleMark(7, IsVertical: true), marks.OfType<RuleMark>().Single());
        Assert.Equal(new CaptionMark(7, "Lockdown"), marks.OfType<CaptionMark>().Single());
    }

    [Fact]
    public void A_mark_at_an_output_has_the_colour_of_each_curve_that_has_a_value()
    {
        List<Mark> marks = curves.Draw(Plot("t", "I") with { Marks = [new("On", Column: "onset")] }).Panels[0].Marks;

        LineMark[] lines = [.. marks.OfType<LineMark>()];
        Assert.Equal([new(5, true, lines[1].Color), new(10, true, lines[2].Color)], marks.OfType<RuleMark>());
    }

    [Fact]
    public void Over_a_sample_a_mark_is_at_the_median()
    {
        Figure figure = new MadeUpResults().Sets(99).Times(3).Series("I", _ => 0)
            .Output("day", row => row.Set * row.Set)
            .Draw(Plot("t", "I") with { Marks = [new("Onset", Column: "day")] });

        Assert.Equal(2500, figure.Panels[0].Marks.OfType<RuleMark>().Single().Position);
        Assert.Contains("median", Assert.Single(figure.Notes));
    }

    [Fact]
    public void An_output_shades_each_rows_curve_and_null_is_grey()
    {
        Figure figure = curves.Draw(Plot("t", "I") with { Color = "onset" });

        Panel panel = Assert.Single(figure.Panels);
        Assert.Equal(new Interval(5, 10), panel.ColorBar!.Limits);
        Assert.Equal(
            [(0, Theme.NullHatch), (0.5, Theme.Shade(0)), (1, Theme.Shade(1))],
            panel.Marks.OfType<LineMark>().Select(line => (line.Points[0].Y, line.Color)));
        Assert.Equal("no value (null)", Assert.Single(figure.Legend).Text);
    }

    [Fact]
    public void Along_a_grid_an_output_shades_a_dot_for_each_row()
    {
        Figure figure = new MadeUpResults().Axis("a", 2).Axis("b", 2).Output("y", row => row["b"])
            .Output("sum", row => row["a"] + row["b"])
            .Draw(Plot("a", "y") with { Color = "sum" });

        DotsMark[] dots = [.. figure.Panels.Single().Marks.OfType<DotsMark>()];
        Assert.Equal(4, dots.Sum(alike => alike.Points.Length));
        Assert.All(dots, alike =>
            Assert.All(alike.Points, at => Assert.Equal(Theme.Shade((at.X + at.Y) / 2), alike.Color)));
    }

    [Fact]
    public void A_boolean_splits_a_histogram_in_two()
    {
        Figure figure = new MadeUpResults().Sets(20).Drawn("p", row => row.Set)
            .With(new("large", PlotRole.Output) { Labels = ["false", "true"] }, row => row.Set > 15 ? 1 : 0)
            .Draw(Plot("p") with { Color = "large" });

        Assert.Equal(["large", "false", "true"], figure.Legend.Select(entry => entry.Text));
        Assert.Equal([30, 10], figure.Panels[0].Marks.OfType<LineMark>().Select(steps => steps.Points.Sum(at => at.Y)));
    }

    [Fact]
    public void A_legend_writes_percentages_and_dates()
    {
        MadeUpResults results =
            new MadeUpResults { Origin = new(2020, 2, 29) }.Axis("a", 2).Times(9).Series("I", _ => 0);

        Figure shares = results.Draw(Plot("t", "I") with { Percent = ["a"] });
        Figure dates = results.Draw(Plot("t", "I") with { Dates = ["a"] });

        Assert.Equal(["a", "0%", "100%"], shares.Legend.Select(entry => entry.Text));
        Assert.Equal(["a", "29 Feb 2020", "1 Mar 2020"], dates.Legend.Select(entry => entry.Text));
    }
}
