using HpcSweep.Tests.Engine;
using static HpcSweep.Tests.Equilibria.Models;

namespace HpcSweep.Tests.Equilibria;

public sealed class SteadyTests
{
    private const string Endemic = """
        [time]
        end = 20
        [outputs]
        susceptible = "steady(S)"
        infected = "steady(I)"
        total = "steady(N)"
        effective = "steady(Rt)"
        leading = "steady(leading_eigenvalue())"

        """;

    [Theory]
    [InlineData("time.step=0.015625")]
    [InlineData("time.method=auto")]
    [InlineData("time.method=stiff")]
    public void An_endemic_state_keeps_the_total_and_has_the_textbooks_eigenvalue(string method)
    {
        Outcome outcome = Outcome.Of(Sir + Endemic + "[grid]\nR0 = [0.5, 0.999, 1, 1.001, 1.5, 3, 18]", method).AllOk();

        outcome.Expect("susceptible", "R0", r0 => 1000 / Math.Max(r0, 1), 1e-9);
        outcome.Expect("infected", "R0", r0 => 1000 * Mu / (Gamma + Mu) * Math.Max(0, 1 - (1 / r0)), 1e-9);
        outcome.Expect("total", 1000, 1e-9);
        outcome.Expect("effective", "R0", r0 => Math.Min(r0, 1), 1e-9);
        outcome.Expect("leading", "R0", LeadingEigenvalueOfSir, 1e-8);
        Assert.Empty(outcome.Warnings);
    }

    [Fact]
    public void Infection_comes_back_from_a_trough_that_no_double_could_hold()
    {
        Outcome outcome = Outcome.Of(Sir + Endemic + "[grid]\nmu = [1e-4, 4e-5, 2e-6]", "time.end=400").AllOk();

        outcome.Expect("infected", "mu", mu => 1000 * mu / (Gamma + mu) * 2 / 3, 1e-8);
    }

    [Fact]
    public void A_total_survives_fast_flows_a_tiny_seed_and_the_long_steps_near_a_threshold()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            R0 = 2
            exchange = 1
            [initial]
            S = "1e8 - 1"
            Q = 0
            I = 1
            [derivatives]
            S = "I - R0 * S * I / 1e8 - exchange * (S - 2 * Q)"
            Q = "exchange * (S - 2 * Q) - R0 * Q * I / 1e8"
            I = "R0 * (S + Q) * I / 1e8 - I"
            [time]
            end = 10
            [grid]
            R0 = [0.9, 1.0001, 2]
            exchange = [0, 1, 1e4]
            [outputs]
            kept = "steady(S + Q + I) / final(S + Q + I)"
            infected = "steady(I)"
            """);

        outcome.Expect("kept", 1, 1e-10);
        outcome.Expect("infected", "R0", r0 => 1e8 * Math.Max(0, 1 - (1 / r0)), 1e-6);
    }

    [Fact]
    public void A_run_with_nobody_infected_stays_at_its_unstable_equilibrium()
    {
        Outcome outcome = Outcome.Of(Sir + Endemic, "seed=0");

        outcome.Expect("infected", 0, 0);
        outcome.Expect("leading", 2 * (Gamma + Mu), 1e-12);
    }

    [Fact]
    public void An_epidemic_without_births_ends_at_its_final_size_on_a_line_of_equilibria()
    {
        Outcome outcome = Outcome.Of(
            Sir + Endemic + "all = \"steady(cases)\"\n[grid]\nR0 = [0.5, 1.2, 2.5, 8]", "mu=0").AllOk();

        static double Spared(double r0) =>
            Enumerable.Range(0, 1000).Aggregate(0.0, (share, _) => 0.999 * Math.Exp(-r0 * (1 - share)));
        outcome.Expect("susceptible", "R0", r0 => 1000 * Spared(r0), 1e-6);
        outcome.Expect("infected", 0, 0);
        outcome.Expect("all", "R0", r0 => 999 - (1000 * Spared(r0)), 1e-6);
        outcome.Expect("leading", "R0", r0 => Gamma * ((r0 * Spared(r0)) - 1), 1e-5);
    }

    [Fact]
    public void Every_group_keeps_its_own_total()
    {
        Outcome outcome = Outcome.Of(Groups + """
            [time]
            end = 50
            [grid]
            R0 = [0.8, 2.5]
            [outputs]
            "share[age]" = "steady(S[age]) / size[age]"
            stable = "steady(leading_eigenvalue()) < -1e-3"
            """);

        outcome.AllOk().Expect("share_a0", "R0", r0 => 1 / Math.Max(1, r0), 1e-9);
        outcome.Expect("share_a15", "R0", r0 => 1 / Math.Max(1, r0), 1e-9);
        Assert.Equal([1, 1], outcome["stable"]);
    }

    [Fact]
    public void Of_several_equilibria_it_is_the_one_that_the_run_is_heading_for()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            start = 0
            [initial]
            x = "start"
            [derivatives]
            x = "(x - 1) * (2 - x) * (x - 5)"
            [time]
            end = 0.001
            [grid]
            start = [-3, 1.45, 1.999, 2, 2.001, 3.8, 9]
            [outputs]
            reached = "steady(x)"
            leading = "steady(leading_eigenvalue())"
            """);

        outcome.Expect("reached", "start", x => x < 2 ? 1 : x > 2 ? 5 : 2, 1e-12);
        outcome.Expect("leading", "start", x => x < 2 ? -4 : x > 2 ? -12 : 3, 1e-10);
    }

    [Fact]
    public void Time_and_held_states_stay_as_the_run_left_them_and_no_event_fires()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            end = 1
            [initial]
            x = 0
            gain = 1
            [derivatives]
            x = "gain * t - x / 1000"
            [events.early]
            when = "t >= 2"
            set = { gain = 2 }
            [events.never_reached]
            when = "x > 900"
            set = { gain = 0 }
            [events.done]
            when = "t >= 4"
            stop = true
            [time]
            end = "end"
            [grid]
            end = [1, 3, 5]
            [outputs]
            level = "steady(x)"
            """);

        outcome.Expect("level", "end", end => 1000 * Math.Min(end, 4) * (end > 2 ? 2 : 1), 1e-11);
    }

    [Fact]
    public void Beyond_a_Hopf_bifurcation_there_is_no_equilibrium_to_report()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            b = 1
            [initial]
            x = 1.2
            y = 1
            [derivatives]
            x = "1 - (b + 1) * x + x^2 * y"
            y = "b * x - x^2 * y"
            [time]
            end = 5
            [grid]
            b = [1, 1.9, 1.99, 2.01, 2.5, 4]
            [outputs]
            level = "steady(y)"
            leading = "steady(leading_eigenvalue())"
            """);

        outcome.AllOk().Expect("level", "b", b => b < 2 ? b : double.NaN, 1e-10);
        outcome.Expect("leading", "b", b => b < 2 ? (b - 2) / 2 : double.NaN, 1e-8);
        Assert.StartsWith("3 of 6 rows: steady() is missing, because the model cycles", outcome.Warnings.Single());
    }

    [Theory]
    [InlineData("x * (1 - y)", "y * (x - 1)", "cycles")]
    [InlineData("y - 1", "1 - x", "cycles")]
    [InlineData("x + y", "x - y", "grows without bound")]
    [InlineData("1", "x - y", "grows without bound")]
    [InlineData("if(x > 1.5, -1, 1)", "x - y", "a derivative jumps")]
    [InlineData("-1 + 0 * y", "sqrt(x) - y", "steady() is missing")]
    public void A_model_that_never_settles_gives_missing_and_a_warning(string x, string y, string phrase)
    {
        Outcome outcome = Outcome.Of($"""
            [initial]
            x = 2
            y = 1
            [derivatives]
            x = "{x}"
            y = "{y}"
            [time]
            end = 1
            [outputs]
            level = "steady(y)"
            """);

        outcome.AllOk().Expect("level", double.NaN, 0);
        Assert.Contains(outcome.Warnings, warning => warning.StartsWith("1 of 1 rows") && warning.Contains(phrase));
    }

    [Fact]
    public void A_counter_is_missing_only_where_it_grows_for_ever()
    {
        Outcome outcome = Outcome.Of(Sir + Endemic + """
            all = "steady(cases)"
            handled = "is_missing(steady(cases + 1))"
            [grid]
            R0 = [0, 3]
            """);

        Assert.Equal([0, double.NaN], outcome["all"]);
        Assert.Equal([0, 1], outcome["handled"]);
        Assert.StartsWith("1 of 2 rows: steady() is missing, because it uses a counter", outcome.Warnings.Single());
    }

    [Fact]
    public void The_zero_of_a_threshold_counts_unlike_that_of_a_conserved_total()
    {
        Outcome outcome = Outcome.Of(Sir + """
            [grid]
            R0 = [0.5, 0.99, 1, 2]
            [outputs]
            leading = "disease_free(leading_eigenvalue())"
            """);

        outcome.Expect("leading", "R0", r0 => Math.Max(-Mu, (r0 - 1) * (Gamma + Mu)), 1e-10);
    }

    [Fact]
    public void A_search_finds_where_infection_becomes_endemic()
    {
        Outcome outcome = Outcome.Of(HostVector + """
            [time]
            end = 100
            [outputs]
            prevalence = "steady(hosts)"
            [thresholds.endemic]
            vary = "m"
            from = 0
            to = 1
            goal = "prevalence > 0"
            """);

        outcome.Expect("prevalence", 19.0 / 21, 1e-11);
        outcome.Expect("endemic", 0.05, 1e-5);
        Assert.Empty(outcome.Warnings);
    }

    // At the endemic state they are the total's zero, and the roots of x² + mu R0 x + mu (gamma + mu) (R0 - 1).
    private static double LeadingEigenvalueOfSir(double r0)
    {
        double discriminant = (Mu * Mu * r0 * r0) - (4 * Mu * (Gamma + Mu) * (r0 - 1));
        return r0 < 1
            ? Math.Max(-Mu, (r0 - 1) * (Gamma + Mu))
            : (Math.Sqrt(Math.Max(0, discriminant)) - (Mu * r0)) / 2;
    }
}
