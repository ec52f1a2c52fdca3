namespace HpcSweep.Tests.Engine;

/// <summary>Models in which a factor falls below the rounding of its terms, and should come back.</summary>
public sealed class LostDigitTests
{
    // The log-odds of x rise by 100 and fall again, so x ends where it began.
    private const string Imitation = """
        [parameters]
        N = 1000
        [initial]
        x = 0.25
        [variables]
        gain = "2 - t / 50"
        [outputs]
        last = "final(x)"
        [time]
        end = 200
        [derivatives]

        """;

    // The same, but 1 - x is spread over two states, and no other form of one state can keep its digits.
    private const string ThreeStrategies = """
        [parameters]
        g = 2
        [initial]
        x = 0.1
        y = 0.15
        [variables]
        gain = "g * (1 - t / 100)"
        [derivatives]
        x = "x * (1 - x - y) * gain"
        y = "y * (1 - x - y) * gain"
        [outputs]
        last = "final(x + y)"
        [time]
        end = 200

        """;

    [Theory]
    [InlineData("x * (1 - x) * gain")]
    [InlineData("gain * (x - x^2)")]
    [InlineData("gain * x - gain * x * x")]
    [InlineData("-(x - 1) * gain * x")]
    [InlineData("(N - N * x) * x * gain / N")]
    [InlineData("(1 - x) * x * 2 - x * (1 - x) * t / 50")]
    public void Imitation_comes_back_however_it_is_spelt(string rate)
    {
        Outcome.Of(Imitation + $"x = \"{rate}\"").AllOk().Expect("last", 0.25, 1e-6);
        Outcome.Of(Imitation + $"x = \"{rate}\"", "time.step=0.5").Expect("last", 0.25, 1e-6);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    [InlineData("rk4")]
    public void A_row_that_rounding_decides_is_not_ok(string method)
    {
        Outcome outcome = Outcome.Of(ThreeStrategies, $"time.method=\"{method}\"");

        Assert.NotEqual("ok", outcome.Status[0]);
        Assert.Contains("to rounding", Assert.Single(outcome.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void No_row_is_ok_and_wrong_however_many_digits_are_lost(string method)
    {
        const string Grid = "[grid]\ng = { from = 0.2, to = 4, count = 39 }";

        Outcome outcome = Outcome.Of(ThreeStrategies + Grid, $"time.method=\"{method}\"");

        double[] trusted = [.. outcome["last"].Where((_, row) => outcome.Status[row] == "ok")];
        Assert.NotEmpty(trusted);
        Assert.All(trusted, last => Outcome.AssertClose(0.25, last, 1e-5, "last"));
    }

    // Between waves prevalence falls far below 1e-16, which only a state of its own can hold.
    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void Waves_of_a_difference_are_counted_as_those_of_a_state_or_not_trusted(string method)
    {
        const string Births = """
            [parameters]
            years = 60
            mu = "1 / (years * 365)"
            [initial]
            S = 0.999
            R = 0
            [derivatives]
            S = "mu - 0.9 * S * I - mu * S"
            R = "0.3 * I - mu * R"
            [outputs]
            waves = "count_peaks(I, 0.02)"
            [grid]
            years = { from = 0.5, to = 20, count = 40 }
            [time]
            end = 15000

            """;
        string setting = $"time.method=\"{method}\"";
        Outcome state = Outcome.Of(Births, "initial.I=0.001", "derivatives.I=\"(0.9 * S - 0.3 - mu) * I\"").AllOk();

        Outcome difference = Outcome.Of(Births + "[variables]\nI = \"1 - S - R\"", setting);

        int[] trusted = [.. Enumerable.Range(0, 40).Where(row => difference.Status[row] == "ok")];
        Assert.NotEmpty(trusted);
        Assert.All(trusted, row => Assert.Equal(state["waves"][row], difference["waves"][row]));
    }

    [Fact]
    public void With_a_step_it_draws_a_warning() => Assert.Contains(
        "rounding", Assert.Single(Outcome.Of(ThreeStrategies + "step = 0.05").Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("auto")]
    [InlineData("rk4")]
    public void The_same_model_is_ok_where_its_digits_last(string method) => Outcome
        .Of(ThreeStrategies, $"time.method=\"{method}\"", "g=0.2")
        .AllOk()
        .Expect("last", 0.25, 1e-6);

    [Fact]
    public void A_given_step_that_passes_over_a_pulse_draws_a_warning()
    {
        const string Pulse = "x = \"exp(-((t - 101.3) / 0.01)^2)\"";

        Outcome outcome = Outcome.Of(Imitation + Pulse, "time.step=1");

        Assert.Contains("misses the tolerance", Assert.Single(outcome.Warnings), StringComparison.Ordinal);
    }
}
