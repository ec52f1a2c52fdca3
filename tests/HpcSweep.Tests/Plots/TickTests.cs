using HpcSweep.Plots.Figures;
using ScottPlot;

namespace HpcSweep.Tests.Plots;

public sealed class TickTests
{
    [Theory]
    [InlineData(0, 1, false, "0 0.2 0.4 0.6 0.8 1")]
    [InlineData(-0.3, 0.3, false, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3")]
    [InlineData(0, 21_000, false, "0 5,000 10,000 15,000 20,000")]
    [InlineData(0, 4e8, false, "0 100 million 200 million 300 million 400 million")]
    [InlineData(0, 4e10, false, "0 10¹⁰ 2×10¹⁰ 3×10¹⁰ 4×10¹⁰")]
    [InlineData(1.000001, 1.000005, false, "1.000001 1.000002 1.000003 1.000004 1.000005")]
    [InlineData(5, 5, false, "4.6 4.8 5 5.2 5.4")]
    [InlineData(1, 1000, true, "1 10 100 1,000")]
    [InlineData(1, 50, true, "1 2 5 10 20 50")]
    [InlineData(0.8, 1, true, "0.8 0.85 0.9 0.95 1")]
    [InlineData(1e-300, 1, true, "10⁻¹² 10⁻¹⁰ 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰")]
    public void Labels_are_round_values(double low, double high, bool isLogarithmic, string expected)
    {
        var axis = new Axis("", isLogarithmic);
        axis.Place(low);
        axis.Place(high);

        IEnumerable<string> labels = Ticks.Along(axis, 6).Where(tick => tick.IsMajor).Select(tick => tick.Label);
        Assert.Equal(expected, string.Join(' ', labels));
    }

    [Theory]
    [InlineData(0, 0.3, false, "0% 5% 10% 15% 20% 25% 30%")]
    [InlineData(1e-4, 0.5, true, "0.01% 0.1% 1% 10%")]
    public void Shares_can_be_percentages(double low, double high, bool isLogarithmic, string expected)
    {
        var axis = new Axis("", isLogarithmic, new(low, high)) { Notation = new(IsPercent: true) };

        Tick[] ticks = [.. Ticks.Along(axis, 6).Where(tick => tick.IsMajor)];

        Assert.Equal(expected, string.Join(' ', ticks.Select(tick => tick.Label)));
        Assert.Equal(axis.PositionOf(0.1), ticks.Single(tick => tick.Label == "10%").Position, tolerance: 1e-15);
    }

    [Theory]
    [InlineData(0, 3, "0: 1 Mar 2020, 1: 2 Mar, 2: 3 Mar, 3: 4 Mar")]
    [InlineData(-14, 10, "-13: 17 Feb 2020, -6: 24 Feb, 1: 2 Mar, 8: 9 Mar")]
    [InlineData(0, 400, "31: Apr 2020, 122: Jul, 214: Oct, 306: Jan 2021, 396: Apr")]
    [InlineData(0, 1500, "306: 2021, 671: 2022, 1036: 2023, 1401: 2024")]
    [InlineData(0, 0.6, "0: 0, 0.1: 0.1, 0.2: 0.2, 0.3: 0.3, 0.4: 0.4, 0.5: 0.5, 0.6: 0.6")]
    [InlineData(0, 9e6, "0: 0, 2E+06: 2,000,000, 4E+06: 4,000,000, 6E+06: 6,000,000, 8E+06: 8,000,000")]
    public void Times_are_round_dates_where_a_calendar_suits_them(double low, double high, string expected)
    {
        var axis = new Axis("", range: new(low, high)) { Notation = new(Origin: new DateTime(2020, 3, 1)) };

        IEnumerable<string> ticks = Ticks.Along(axis, 6).Select(tick => $"{tick.Position:G5}: {tick.Label}");
        Assert.Equal(expected, string.Join(", ", ticks));
    }

    [Fact]
    public void Close_values_get_enough_digits_to_differ() =>
        Assert.Equal(["0.333333", "0.333334"], NumberText.Distinct([1.0 / 3, 0.333334]));
}
