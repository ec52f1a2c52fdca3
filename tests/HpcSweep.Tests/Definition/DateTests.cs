using HpcSweep.Definition;
using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Definition;

public sealed class DateTests : IDisposable
{
    private readonly Loading loading = new();

    [Theory]
    [InlineData("2020-03-23", 22)]
    [InlineData("'2020-03-23'", 22)]
    [InlineData("'2020–03–23 + 7'", 29)]
    [InlineData("'2020-03-23-2020-02-23'", 29)]
    [InlineData("2020-02-28T18:00:00", -1.25)]
    [InlineData("2020-03-02T00:00:00+13:00", 1)]
    [InlineData("'2020-03-02T12:00'", 1.5)]
    [InlineData("'2020 - 03 - 23'", 1994)]
    [InlineData("'5000-50-25'", 4925)]
    [InlineData("'1799-03-23'", 1773)]
    [InlineData("'2020-03-23.5'", 1993.5)]
    [InlineData("20200323", 20200323)]
    public void A_date_is_the_days_since_the_origin(string written, double expected) =>
        Assert.Equal([expected], loading.Parameters($"time.origin = 2020-03-01\nparameters.x = {written}", "x"));

    [Theory]
    [InlineData("parameters.x = '2020-03-23'")]
    [InlineData("parameters.x = 2020-03-23")]
    [InlineData("grid.R0 = [2020-03-23]")]
    [InlineData("outputs.y = 'at(I, 2020-03-23)'")]
    public void With_no_origin_it_is_an_error(string changes) =>
        Loading.AssertPointsAt(Assert.Single(loading.Errors(changes)), "2020-03-23", "origin = ");

    [Theory]
    [InlineData("23/03/2020")]
    [InlineData("2020/03/23")]
    [InlineData("2020-3-23")]
    [InlineData("2020-02-30")]
    public void Arithmetic_that_looks_like_a_date_gets_a_warning(string written) => Loading.AssertPointsAt(
        Assert.Single(loading.Extend($"parameters.x = '{written}'").Diagnostics), written, "not a date");

    [Theory]
    [InlineData("time.origin = 5", "the origin is the date")]
    [InlineData("time.origin = 2020-03-01T12:00:00", "no time of day")]
    [InlineData("time.origin = 2020-03-01\nparameters.x = 12:00:00", "needs a date")]
    [InlineData("time.origin = 2020-03-01\nevents.alarm.when = 2020-03-02", "t >= 2020-03-02")]
    public void A_misplaced_date_is_explained(string changes, string phrase) =>
        Assert.Contains(phrase, Assert.Single(loading.Errors(changes)).ToString());

    [Fact]
    public void Grids_scenarios_and_overrides_take_dates_and_a_dated_start_is_the_origin()
    {
        SweepDefinition sweep = loading.Extend(
            """
            parameters = { a = 0, b = 0, c = 0 }
            time = { start = 2020-03-01, end = 2020-09-30 }
            grid.a = { from = 2020-03-08, to = 2020-03-22, step = 7 }
            scenarios.late.b = 2020-04-01
            """,
            "c=2020-02-29");

        KnownValues known = Loading.ValuesOf(sweep.Scenarios[0].Parameters);
        Assert.Equal([7, 14, 21], Loading.ValuesOf(sweep.Grid[0]));
        Assert.Equal([31, -1], [known.ValueOf("b"), known.ValueOf("c")]);
        Assert.Equal([0, 213], [known.Evaluate(sweep.Time!.Start), known.Evaluate(sweep.Time.End)]);
    }

    [Theory]
    [InlineData("times = [2020-03-02, '2020-03-03 + 2']", "1:5 4:6")]
    [InlineData("times = [2020-03-02, '2020-03-03 + 2'], origin = 2020-03-02", "0:5 3:6")]
    [InlineData("times = ['1666-06-19', 1666-06-20], origin = 1666-06-18", "1:5 2:6")]
    [InlineData("times = [2020-03-02T00:00:00+06:00, 2020-03-03T00:00:00+07:00]", "1:5 2:6")]
    [InlineData("times = [2020-03-02T12:00:00+06:00, 2020-03-03T00:00:00Z]", "1.25:5 2:6")]
    public void A_curve_counts_from_its_own_origin_or_else_from_the_sweeps(string keys, string points) => Assert.Equal(
        points,
        DataSweep.PointsOf(loading.Extend(
            $"time.origin = 2020-03-01\nvariables.v = 'c(t)'\ncurves.c = {{ values = [5, 6], {keys} }}")));

    [Fact]
    public void A_closed_form_needs_only_the_origin() =>
        Outcome.Of("time.origin = 2020-01-01\noutputs.days = 2021-01-01").Expect("days", 366, 0);

    public void Dispose() => loading.Dispose();
}
