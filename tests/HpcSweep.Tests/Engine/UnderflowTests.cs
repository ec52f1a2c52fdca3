namespace HpcSweep.Tests.Engine;

/// <summary>States that fall below the smallest double.</summary>
public sealed class UnderflowTests
{
    // I falls below 1e-280 before births let it come back.
    private const string Births = """
        parameters = { R0 = 2.5, mu = "1 / 25550" }
        initial = { S = "1 - 1e-5", I = 1e-5 }
        time.end = 36500
        outputs = { left = "final(S)", infected = "final(I)" }
        [derivatives]
        S = "mu * (1 - S) - R0 * 0.2 * S * I"
        I = "R0 * 0.2 * S * I - (0.2 + mu) * I"
        """;

    [Theory]
    [InlineData("time.method=auto")]
    [InlineData("initial.E=0", "derivatives.E=0.7 * S * I - E", "derivatives.I=E - 0.28 * I")]
    [InlineData("derivatives.I=if(t < 5000, -0.2, 0.05) * I * S", "derivatives.S=-I * S")]
    [InlineData("initial.E=0", "derivatives.E=(t > 4000) * S * I - E", "derivatives.I=E - I / 5", "derivatives.S=-E")]
    public void One_that_would_have_grown_back_is_not_ok(params string[] changes)
    {
        Outcome outcome = Outcome.Of(Births, changes);

        Assert.Equal("inexact", outcome.Status[0]);
        Assert.Contains("'I' falls below 1e-280", Assert.Single(outcome.Warnings), StringComparison.Ordinal);
    }

    // The final size solves log(S / S0) = R0 (S - 1).
    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    [InlineData("rk4")]
    public void An_epidemic_that_dies_out_is_ok(string method)
    {
        Outcome outcome = Outcome.Of(Births, "mu=0", $"time.method={method}").AllOk();

        double left = outcome["left"][0];
        Outcome.AssertClose(Math.Log(left / (1 - 1e-5)), 2.5 * (left - 1), 1e-5, "the final size");
        outcome.Expect("infected", 0, 1e-250);
        Assert.Empty(outcome.Warnings);
    }

    [Fact]
    public void An_event_that_rounds_a_share_to_one_is_not_ok() => Assert.Equal("inexact", Outcome.Of("""
        initial.p = 0.5
        derivatives.p = "if(t < 40, 1, -1) * p * (1 - p)"
        events.pulse = { when = "t >= 40", set = { p = "1 / (1 + exp(-1 - logit(p)))" } }
        time.end = 81
        outputs.last = "final(p)"
        """).Status[0]);
}
