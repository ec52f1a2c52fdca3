using System.Text.RegularExpressions;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Definition;

/// <summary>What people bring from R, odin and NumPy gets one error, with the remedy.</summary>
public sealed class ForeignHabitTests
{
    private const string Model = """
        [parameters]
        beta = 0.3
        tau = 2
        cover = 0.1
        [initial]
        S = 0.99
        I = 0.01
        [variables]
        flow = "beta * S * I"
        [derivatives]
        S = "-flow - cover * S"
        I = "flow - I / tau - cover * I"
        [time]
        end = 100
        [grid]
        beta = [1, 2]
        [outputs]
        peak = "max(I)"
        """;

    private const string Flow = "beta * S * I";
    private const string RateOfS = "S = \"-flow - cover * S\"";

    [Theory]
    [InlineData(Flow, "if (t > 5) beta else 0", "write if(t > 5, beta, 0)")]
    [InlineData(Flow, "if (t > 5) -beta else (1 - S)", "write if(t > 5, -beta, (1 - S))")]
    [InlineData(Flow, "2 * (if (min(S, I) > 0) { S } else { I }) + 1", "write if(min(S, I) > 0, S, I)")]
    [InlineData(Flow, "if (t < 1) S else if (t < 2) I else 0", "write if(t < 1, S, if(t < 2, I, 0))")]
    [InlineData(Flow, "max(if (t < 1) S else I, 0)", "write if(t < 1, S, I)")]
    [InlineData(Flow, "if (t > 5) beta", "write if(t > 5, beta, 0)")]
    [InlineData("max(I)", "I(100)", "write at(I, 100)")]
    [InlineData("max(I)", "flow(tau + 1)", "write at(flow, tau + 1)")]
    [InlineData(Flow, "I(100)", "under [outputs], write at(I, 100)")]
    [InlineData("max(I)", "which.max(I)", "write time_of_max(I)")]
    [InlineData("max(I)", "np.argmin(S + I)", "write time_of_min(S + I)")]
    [InlineData("max(I)", "is.na(max(I))", "write is_missing(x)")]
    [InlineData("[1, 2]", "seq(1, 3, by = 0.5)", "write { from = 1, to = 3, step = 0.5 }")]
    [InlineData("[1, 2]", "\"seq(1, 3, by = 0.5)\"", "write { from = 1, to = 3, step = 0.5 }")]
    [InlineData("[1, 2]", "\"seq(from = 1, to = 3, length.out = 5)\"", "{ from = 1, to = 3, count = 5 }")]
    [InlineData("[1, 2]", "np.linspace(0, 1/3, 11)", "{ from = 0, to = \"1/3\", count = 11 }")]
    [InlineData("[1, 2]", "1:5", "write { from = 1, to = 5, step = 1 }")]
    [InlineData("max(I)", "I[100]", "write at(I, 100)")]
    [InlineData("[1, 2]", "c(1, 2.5)", "write [1, 2.5]")]
    [InlineData("beta = [1, 2]", "beta <- seq(1, 3, by = 0.5)", "{ from = 1, to = 3, step = 0.5 }")]
    [InlineData("cover", "vacc.rate", "write vacc_rate")]
    [InlineData("beta", "beta.home.max", "write beta_home_max")]
    [InlineData("[grid]", "[sample]\ncount = 2\nparameters.a.b = { distribution = 'x' }\n[grid]", "write a_b")]
    [InlineData("tau = 2", "tau = 2\n\"vacc.rate\" = 1", "write vacc_rate")]
    [InlineData("- cover * S", "- vacc.rate * S", "write vacc_rate")]
    [InlineData(RateOfS, "d/dt(S) = \"-flow\"", "under [derivatives], write S =")]
    [InlineData(RateOfS, "d/dt(S) = -flow", "under [derivatives], write S =")]
    [InlineData(RateOfS, "\"d/dt(S)\" = \"-flow\"", "under [derivatives], write S =")]
    [InlineData(RateOfS, "deriv(S) = \"-flow\"", "under [derivatives], write S =")]
    [InlineData(RateOfS, "\"deriv(S)\" = \"-flow\"", "under [derivatives], write S =")]
    [InlineData(RateOfS, "deriv(S) <- -flow  # odin", "under [derivatives], write S = \"-flow\"")]
    [InlineData(RateOfS, "dS <- -flow", "write S = \"-flow\"")]
    [InlineData("S = 0.99", "initial(S) <- 0.99", "under [initial], write S = 0.99")]
    [InlineData("S = 0.99", "S(0) = 0.99", "under [initial], write S =")]
    [InlineData(Flow, "-d/dt(S)", "put the rate under [variables]")]
    [InlineData(Flow, "-dS/dt", "put the rate under [variables]")]
    [InlineData(Flow, "-deriv(S)", "put the rate under [variables]")]
    [InlineData("tau = 2", "tau <- 1 / 7", "write tau = \"1 / 7\"")]
    [InlineData("tau = 2", "tau <- user(2, min = 0)", "write tau = 2")]
    [InlineData("flow = \"beta * S * I\"", "output(flow) <- S", "under [variables], write flow = \"S\"")]
    [InlineData("tau = 2", "  tau<-ifelse(beta == 1, 2, 3)", "write tau = \"ifelse(")]
    [InlineData(Flow, "foi <- beta * I", "keep only what follows the arrow")]
    [InlineData(Flow, "flow <- beta * I", "keep only what follows the arrow")]
    [InlineData("[parameters]", "[params]", "write [parameters]")]
    [InlineData("[derivatives]", "[equations]", "write [derivatives]")]
    [InlineData(Flow, "beta * S * I(t - tau)", "no delays")]
    [InlineData(Flow, "delay(S * I, tau)", "10 / tau * (S * I - earlier[1])")]
    [InlineData("I / tau", "lag(I, tau)", "no delays")]
    [InlineData(Flow, "rpois(beta * S)", "no randomness")]
    [InlineData(Flow, "rbinom(n = 1, size = S, prob = beta)", "no randomness")]
    [InlineData(Flow, "np.random.poisson(S)", "no randomness")]
    public void It_gets_its_remedy_once(string ours, string theirs, string remedy)
    {
        string message = OnlyError(Model.Replace(ours, theirs));

        Assert.Contains(remedy, message);
        Assert.DoesNotContain("multiply", message);
    }

    [Theory]
    [InlineData("S(1 - cover)", "to multiply, write S * (...)")]
    [InlineData("beta(t - tau)", "to multiply, write beta * (...)")]
    [InlineData("if(t > 1, S, I) beta", "to multiply")]
    public void A_product_is_still_told_to_multiply(string expression, string remedy) =>
        Assert.Contains(remedy, OnlyError(Model.Replace(Flow, expression)));

    [Fact]
    public void An_arrow_that_can_be_a_comparison_stays_one_with_a_warning()
    {
        using Sweep sweep = Sweep.Parse(Model.Replace(Flow, "S<-beta"));

        Assert.Contains("is less than minus", Assert.Single(sweep.Diagnostics).Message);
    }

    [Fact]
    public void Dots_that_are_toml_and_names_that_are_the_users_stay_allowed()
    {
        using Sweep sweep = Sweep.Parse("""
            parameters = { dS = 1, dt = 2, delay = 3, c = 1 }
            grid.c.from = 1
            grid.c.to = 2
            grid.c.count = 2
            outputs.x = "c * dS/dt + delay"
            """);

        Assert.Empty(sweep.Diagnostics);
    }

    [Fact]
    public void The_suggested_chain_of_stages_delays_a_ramp_by_its_mean()
    {
        const string Ramp = """
            parameters.tau = 2
            initial.x = 0
            derivatives.x = 1
            variables.late = "x(t - tau)"
            time.end = 30
            outputs.behind = "final(x - late)"

            """;
        string hint = OnlyError(Ramp);
        IEnumerable<string> lines = Regex.Matches(hint, @"under \[(\w+)\]: +(.*)").Select(line => line.Result("$1.$2"));
        using var scratch = new ScratchFolder();
        string file = scratch.Write("chain.toml", Ramp.Replace("x(t - tau)", "earlier[10]") + string.Join('\n', lines));

        CommandRun.Succeeding("run", file, "--out", scratch.PathOf("out"), "--no-plots");

        object?[] row = Sql.Rows($"SELECT behind FROM '{scratch.PathOf("out/results")}/*.parquet'").Single();
        Assert.Equal(2, (double)row[0]!, tolerance: 1e-5);
    }

    private static string OnlyError(string sweep) =>
        Assert.Single(Assert.Throws<SweepException>(() => Sweep.Parse(sweep)).Diagnostics).ToString();
}
