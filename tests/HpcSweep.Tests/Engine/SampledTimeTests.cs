using HpcSweep.Tests.Definition;

namespace HpcSweep.Tests.Engine;

/// <summary>The chosen times of a series, and summaries with <c>every</c>.</summary>
public sealed class SampledTimeTests
{
    // C is 1 - cos(w t).
    private const string Wave = """
        [parameters]
        w = 1
        [initial]
        C = 0
        [variables]
        rise = "C - lag(C, 2)"
        [derivatives]
        C = "w * sin(w * t)"
        [grid]
        w = [0.3, 0.37, 0.9, 1.1, 1.3]
        [time]
        end = 10

        """;

    public static TheoryData<string> Methods => ["step = 0.013", "method = 'rk4'", "", "method = 'stiff'"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_looks_only_at_its_points_and_skips_those_that_cannot_look_back(string method)
    {
        Outcome outcome = Outcome.Of(Wave + method + """

            [outputs]
            most = "max(rise, every = 1)"
            least = "min(C - lag(C, 0.25), every = 0.5, from = 3.2, to = 8)"
            when = "time_of_max(C, every = 1)"
            when_least = "time_of_min(rise, every = 1)"
            first = "first_time(C > 1.5, every = 2)"
            never = "max(lag(C, 11), every = 1)"
            """).AllOk();

        double[] days = [.. Enumerable.Range(0, 11).Select(day => (double)day)];
        double[] halves = [.. Enumerable.Range(7, 10).Select(half => half / 2.0)];
        outcome.Expect("most", "w", w => days[2..].Max(t => Rise(w, t, 2)), 1e-6);
        outcome.Expect("least", "w", w => halves.Min(t => Rise(w, t, 0.25)), 1e-6);
        outcome.Expect("when", "w", w => days.MaxBy(t => C(w, t)), 0);
        outcome.Expect("when_least", "w", w => days[2..].MinBy(t => Rise(w, t, 2)), 0);
        outcome.Expect("first", "w", w => days.FirstOrDefault(t => t % 2 == 0 && C(w, t) > 1.5, double.NaN), 0);
        outcome.Expect("never", double.NaN, 0);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_window_of_a_spaced_summary_follows_the_last_firing_of_an_event(string method)
    {
        Outcome outcome = Outcome.Of(Wave + method + """

            [events]
            tick = { when = "mod(t, 4) >= 1.5", repeat = true }
            [outputs]
            until = "max(t, every = 1, to = tick)"
            since = "min(t, every = 1, from = tick)"
            none = "min(t, every = 3, from = tick)"
            """).AllOk();

        outcome.Expect("until", 9, 0);
        outcome.Expect("since", 10, 0);
        outcome.Expect("none", double.NaN, 0);
    }

    [Theory]
    [InlineData("every = 2\nfrom = 3\nto = 8", new[] { 3.0, 5, 7 })]
    [InlineData("every = 2\nfrom = -3\nto = 40", new[] { 1.0, 3, 5, 7, 9 })]
    [InlineData("every = 0.1\nfrom = 9.7", new[] { 9.7, 9.8, 9.9, 10 })]
    [InlineData("times = [0, 0.3, 2, 'pi', 10]", new[] { 0, 0.3, 2, Math.PI, 10 })]
    [InlineData("times = [1, 4, 6, 12]\nfrom = 2", new[] { 4.0, 6 })]
    public void A_series_has_the_times_that_are_asked_for(string keys, double[] times)
    {
        ResultTable series = Outcome.Of($"{Wave}\n[series]\ncolumns = ['rise']\n{keys}", "w=0.37").AllOk().Series;

        Assert.Equal(times, series.GetNumbers("t"));
        foreach ((double t, double rise) in times.Zip(series.GetNumbers("rise")))
        {
            Outcome.AssertClose(t < 2 ? double.NaN : Rise(0.37, t, 2), rise, 1e-5, $"rise at {t}");
        }
    }

    [Fact]
    public void The_times_of_a_series_may_be_swept()
    {
        ResultTable series = Outcome.Of(Wave + "[series]\ntimes = ['w', '9 * w']").Series;

        Assert.Equal([0.3, 9 * 0.3, 0.37, 9 * 0.37, 0.9, 9 * 0.9, 1.1, 9 * 1.1, 1.3], series.GetNumbers("t"));
    }

    [Theory]
    [InlineData("[series]\nevery = 1\ntimes = [1]", "[1]", "both 'every' and 'times'")]
    [InlineData("[series]\ntimes = [2, 1]", "1]", "must rise")]
    [InlineData("[series]\nevery = 1\nfrom = 5\nto = 4", "4", "ends before it starts")]
    [InlineData("outputs.x = 'integral(I, every = 1)'", "every", "takes no 'every'")]
    [InlineData("outputs.x = 'max(I, every = 0)'", "0", "above zero")]
    [InlineData("outputs.x = 'max(lag(I, 1))'", "lag", "every = 1")]
    [InlineData("outputs.x = 'clamp(R0, 2, 1)'", "clamp", "low above its high")]
    public void A_mistake_is_pointed_at(string text, string culprit, string phrase)
    {
        using var loading = new Loading();

        Loading.AssertPointsAt(Assert.Single(loading.Errors(text)), culprit, phrase);
    }

    private static double C(double w, double t) => 1 - Math.Cos(w * t);

    private static double Rise(double w, double t, double delay) => C(w, t) - C(w, t - delay);
}
