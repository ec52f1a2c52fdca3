using static System.Math;

namespace HpcSweep.Tests.Engine;

/// <summary>A trajectory that changes to the stiff method part-way loses nothing that it had found.</summary>
public sealed class HandoverTests
{
    private const double Tolerance = 1e-6;

    // x is exp(t / 4) throughout. Once u passes a level, x is also drawn to u so strongly that the model is stiff.
    private const string Growth = """
        [parameters]
        onset = 4
        rate = 1e7
        [initial]
        u = 1
        x = 1
        [variables]
        rise = "x - lag(x, 3)"
        [derivatives]
        u = "u / 4"
        x = "u / 4 - if(u > exp(onset / 4), rate, 1) * (x - u)"
        [time]
        end = 10

        """;

    private const string Everything = """
        [events.tripled]
        when = "x >= 3"
        [observations.seen]
        times = [3, 5, 7, 9]
        values = [1, 2, 3, 4]
        model = "rise"
        distribution = "normal"
        sd = 1
        [series]
        every = 0.25
        columns = ["x", "rise"]
        [outputs]
        fired = "tripled"
        area = "integral(x, from = 1, to = 9)"
        crest = "max(x * exp(-t^2 / 24))"
        spell = "time_while(2 < x < 9)"
        early = "at(x, 2)"
        least_rise = "min(rise, every = 1)"

        """;

    private static readonly double[] Onsets = [.. Enumerable.Range(0, 19).Select(i => 0.3 + (i * 0.5))];

    private static string GridOfOnsets => $"[grid]\nonset = [{string.Join(", ", Onsets)}]\n";

    [Fact]
    public void Summaries_events_and_likelihoods_are_right_wherever_it_falls()
    {
        double squares = Enumerable.Range(1, 4).Sum(seen => Pow(seen - Rise(1 + (2 * seen)), 2));

        Outcome outcome = Outcome.Of(Growth + Everything + GridOfOnsets).AllOk();

        outcome.Expect("fired", 4 * Log(3), Tolerance);
        outcome.Expect("area", 4 * (Exp(2.25) - Exp(0.25)), Tolerance);
        outcome.Expect("crest", Exp(3.0 / 8), Tolerance);
        outcome.Expect("spell", 4 * Log(4.5), Tolerance);
        outcome.Expect("early", Exp(0.5), Tolerance);
        outcome.Expect("least_rise", Rise(3), Tolerance);
        outcome.Expect("seen", (-2 * Log(2 * PI)) - (squares / 2), Tolerance);
    }

    [Fact]
    public void The_series_has_every_point_once_and_its_lags_reach_back_across_it()
    {
        ResultTable series = Outcome.Of(Growth + Everything + GridOfOnsets).AllOk().Series;

        double[] times = [.. Onsets.SelectMany(_ => Enumerable.Range(0, 41).Select(point => point / 4.0))];
        Assert.Equal(times, series.GetNumbers("t"));
        foreach ((double time, double x, double rise) in times.Zip(series.GetNumbers("x"), series.GetNumbers("rise")))
        {
            Outcome.AssertClose(Exp(time / 4), x, 10 * Tolerance, $"x at {time}");
            Assert.Equal(time < 3 ? double.NaN : Rise(time), rise, 100 * Tolerance);
        }
    }

    [Fact]
    public void Its_bits_do_not_depend_on_the_lanes_or_the_neighbours()
    {
        const string Sweep = Growth + Everything;
        long[][] expected = new DirectRun(Sweep, "onset", lanes: 1, vectors: 1).Bits(Onsets);
        var narrow = new DirectRun(Sweep, "onset", lanes: 4, vectors: 2);

        Assert.Equal(expected, new DirectRun(Sweep, "onset").Bits(Onsets));
        Assert.Equal(expected, narrow.Bits([.. Onsets.Reverse()]).Reverse());
    }

    // Each trajectory finds the onset a little elsewhere, and explicit steps could never cross the gap.
    [Fact]
    public void Extreme_stiffness_that_a_state_brings_on_takes_few_steps()
    {
        Outcome outcome = Outcome.Of(Growth + GridOfOnsets + "[outputs]\nlast = 'final(x)'", "rate=1e13").AllOk();

        outcome.Expect("last", Exp(2.5), Tolerance);
        Assert.All(outcome["step_used"], step => Assert.InRange(step, 1e-2, 10));
    }

    [Fact]
    public void The_explicit_method_keeps_the_stretch_at_which_it_is_better()
    {
        const string Sweep = Growth + "tolerance = 1e-10\n[outputs]\nlast = 'final(x)'";

        Outcome both = Outcome.Of(Sweep, "onset=9.5").AllOk();
        Outcome stiff = Outcome.Of(Sweep, "onset=9.5", "time.method=stiff").AllOk();

        Assert.InRange(both["step_used"][0], 2 * stiff["step_used"][0], 10);
    }

    private static double Rise(double time) => Exp(time / 4) - Exp((time - 3) / 4);
}
