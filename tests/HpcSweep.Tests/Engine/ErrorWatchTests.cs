namespace HpcSweep.Tests.Engine;

/// <summary>With a given step, every row watches its own steps.</summary>
public sealed class ErrorWatchTests
{
    private const double FarOut = 1e-3;

    // The rate is high only in a narrow range of pH, which none of the corners of the design is near.
    private const string Window = """
        parameters = { pH = 7, height = 150 }
        initial = { A = 100, B = 0 }
        variables.rate = "0.2 + height * exp(-((pH - 6.3) / 0.15)^2)"
        derivatives = { A = "-rate * A + 0.1 * B", B = "rate * A - 0.15 * B" }
        outputs.left = "final(A)"
        time = { step = 0.02, end = 2 }

        """;

    private const string Acidities = "grid.pH = { from = 2, to = 10, count = 161 }";

    [Fact]
    public void An_unstable_row_is_inexact_and_keeps_its_values()
    {
        Outcome outcome = Outcome.Of(Window + Acidities);

        Assert.Equal([86], outcome.Status.Index().Where(row => row.Item != "ok").Select(row => row.Index));
        Assert.Equal("inexact", outcome.Status[86]);
        Assert.InRange(outcome["left"][86], 1e15, 1e17);
        Assert.Contains("step", Assert.Single(outcome.Warnings, each => each.Contains("1 of 161 rows are inexact")));
    }

    [Fact]
    public void A_suspect_row_whose_outputs_are_right_stays_ok() =>
        Outcome.Of(Window + Acidities, "height=100").AllOk();

    [Fact]
    public void The_verdict_depends_on_the_row_alone()
    {
        double[] acidities = [.. Enumerable.Range(0, 23).Select(i => 6.3 + (0.01 * (i * 7 % 23)))];
        long[][] alone = new DirectRun(Window, "pH", lanes: 1, vectors: 1).Bits(acidities);

        Assert.Equal(alone, new DirectRun(Window, "pH").Bits(acidities));
        Assert.Equal(2, alone.Select(row => row[^1]).Distinct().Count());
    }

    // Each rate has the integral k over the run, so x ends at exp(-k). Far less could pass for a zero.
    [Theory]
    [InlineData("if(t < 20, k / 20, 0)")]
    [InlineData("if(403 <= t < 413, k / 10, 0)")]
    [InlineData("k * exp(-((t - 417) / 6)^2) / (6 * sqrt(pi))")]
    [InlineData("if(t < 980.5, 0, k / 19.5)")]
    public void A_row_is_inexact_if_and_only_if_it_is_far_out(string rate)
    {
        Outcome outcome = Outcome.Of($$"""
            parameters.k = 1
            initial.x = 1
            derivatives.x = "-({{rate}}) * x"
            outputs.left = "final(x)"
            time = { step = 1, end = 1000 }
            grid.k = { from = 0.1, to = 13, count = 200, scale = "log" }
            """);

        Assert.Contains("inexact", outcome.Status);
        foreach ((double k, double left, string? status) in outcome["k"].Zip(outcome["left"], outcome.Status))
        {
            double error = Math.Abs((left / Math.Exp(-k)) - 1);
            Assert.True(status == "ok" ? error < 2 * FarOut : error > FarOut / 2, $"{status}, {error} out at {k}");
        }
    }

    // With a small K, both the step and its half take S past -K, from where it falls for ever.
    [Fact]
    public void A_row_whose_step_jumps_a_pole_is_inexact()
    {
        Outcome outcome = Outcome.Of("""
            parameters.K = 1
            initial = { S = 1e4, V = 0 }
            derivatives = { S = "-200 * S / (K + S)", V = "200 * S / (K + S)" }
            outputs.vaccinated = "final(V)"
            time = { step = 1, end = 365 }
            grid.K = { from = 1, to = 200, count = 200 }
            """);

        Assert.Contains("inexact", outcome.Status);
        Assert.All(outcome["vaccinated"].Zip(outcome.Status), row =>
            Assert.Equal(Math.Abs((row.First / 1e4) - 1) > FarOut ? "inexact" : "ok", row.Second));
    }

    // The doses run out late in the run. The step then takes S below zero, or holds it at a false equilibrium.
    [Theory]
    [InlineData("20 * S^2 / (S^2 + 0.01)")]
    [InlineData("min(20, 15 * S)")]
    public void A_step_that_fails_only_when_a_state_runs_out_is_seen(string doses)
    {
        Outcome outcome = Outcome.Of($$"""
            initial = { S = 803, V = 0 }
            derivatives = { S = "-{{doses}}", V = "{{doses}}" }
            outputs.vaccinated = "final(V)"
            time = { step = 0.25, end = 60 }
            """);

        Assert.NotInRange(outcome["vaccinated"][0], 803 * (1 - (2 * FarOut)), 803 * (1 + (2 * FarOut)));
        Assert.Equal("inexact", outcome.Status[0]);
    }

    [Fact]
    public void A_divisor_may_pass_zero_with_its_dividend()
    {
        Outcome outcome = Outcome.Of("""
            initial = { x = -1.004, y = 0 }
            derivatives = { x = 1, y = "(exp(2 * x) - 1) / (exp(x) - 1)" }
            outputs.area = "final(y)"
            time = { step = 0.03, end = 3 }
            """).AllOk();

        outcome.Expect("area", Math.Exp(1.996) - Math.Exp(-1.004) + 3, 1e-6);
    }

    [Fact]
    public void A_wave_that_the_step_cannot_follow_is_seen() => Assert.Equal(
        ["ok", "inexact", "ok"],
        Outcome.Of("""
            parameters.w = 1
            initial.x = 1
            derivatives.x = "w * cos(w * t)"
            outputs.last = "final(x)"
            time = { step = 1, end = 100 }
            grid.w = [0.01, 4, 0.02]
            """).Status.AsEnumerable());
}
