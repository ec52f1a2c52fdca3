using HpcSweep.Plots.Charts;

namespace HpcSweep.Tests.Plots;

public sealed class DefaultPlotTests
{
    private readonly List<string> notes = [];

    [Fact]
    public void One_axis_gives_lines_and_thresholds_share_a_picture() => Assert.Equal(
        ["r-thresholds: Line a / low high", "peak: Line a / peak"],
        Chosen(new MadeUpResults().Axis("a", 9).Output("peak", _ => 0)
            .Threshold("low", _ => 0).Threshold("high", _ => 1)));

    [Fact]
    public void The_two_longest_axes_give_a_map_in_file_order() => Assert.Equal(
        ["peak: Heatmap a / c / peak"],
        Chosen(new MadeUpResults().Axis("a", 9).Axis("b", 3).Axis("c", 20).Output("peak", _ => 0)));

    [Fact]
    public void A_short_second_axis_gives_lines() => Assert.Equal(
        ["peak: Line b / peak"], Chosen(new MadeUpResults().Axis("a", 8).Axis("b", 20).Output("peak", _ => 0)));

    [Fact]
    public void Scenarios_alone_give_bars_and_their_series_lines() => Assert.Equal(
        ["peak: Bar scenario / peak", "I-series: Line t / I"],
        Chosen(new MadeUpResults().Scenarios("x", "y").Times(3).Output("peak", _ => 0).Series("I", _ => 0)));

    [Fact]
    public void A_sample_gives_a_histogram_scatters_and_bands() => Assert.Equal(
        ["peak-histogram: Histogram peak", "peak-scatter: Scatter p q / peak", "I-series: Bands t / I"],
        Chosen(new MadeUpResults().Sets(100).Times(3).Drawn("p", _ => 0).Drawn("q", _ => 0)
            .Output("peak", _ => 0).Series("I", _ => 0)));

    [Fact]
    public void Each_is_titled_by_what_it_shows()
    {
        MadeUpResults grid = new MadeUpResults().Axis("a", 9).Axis("b", 9).Times(2)
            .Output("peak_day", _ => 0).Series("I", _ => 0);
        MadeUpResults sample = new MadeUpResults().Sets(20).Drawn("p", _ => 0).Drawn("q", _ => 0).Output("y", _ => 0);

        Assert.Equal(
            ["peak_day by a and b", "I over time", "Distribution of y", "y against p and q"],
            from results in new[] { grid, sample }
            from plot in new DefaultPlots(results.Source, notes.Add).Choose()
            select results.Draw(plot).Title);
    }

    [Fact]
    public void One_row_with_no_series_gives_no_plot_and_no_note()
    {
        MadeUpResults results = Enumerable.Range(1, 14)
            .Aggregate(new MadeUpResults(), (more, number) => more.Output($"y{number}", _ => 0));

        Assert.Empty(Chosen(results));
        Assert.Empty(notes);
    }

    [Fact]
    public void Outputs_beyond_the_twelfth_are_named_in_a_note()
    {
        MadeUpResults results = Enumerable.Range(1, 14)
            .Aggregate(new MadeUpResults().Axis("a", 3), (more, number) => more.Output($"y{number}", _ => 0));

        Assert.Equal(12, Chosen(results).Length);
        Assert.StartsWith("Not plotted: y13, y14.", Assert.Single(notes));
    }

    private string[] Chosen(MadeUpResults results) =>
    [
        .. from plot in new DefaultPlots(results.Source, notes.Add).Choose()
           let axes = new[] { plot.X, plot.Y, plot.Z }.Where(axis => axis.Count > 0)
               .Select(axis => string.Join(' ', axis))
           select $"{plot.Name}: {new PlotRequest(plot, results.Source).Kind} {string.Join(" / ", axes)}",
    ];
}
