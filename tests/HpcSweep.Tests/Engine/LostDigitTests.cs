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
        [initial]
        x = 0.1
        y = 0.15
        [variables]
        gain = "2 - t / 50"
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
        Assert.Contains("lost to rounding", Assert.Single(outcome.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void With_a_step_it_draws_a_warning() => Assert.Contains(
        "rounding", Assert.Single(Outcome.Of(ThreeStrategies + "step = 0.05").Warnings), StringComparison.Ordinal);

    [Theory]
    [InlineData("auto")]
    [InlineData("rk4")]
    public void The_same_model_is_ok_where_its_digits_last(string method) => Outcome
        .Of(ThreeStrategies, $"time.method=\"{method}\"", "variables.gain=\"0.2 - t / 500\"")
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
