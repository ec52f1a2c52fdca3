using HpcSweep.Tests.Engine;
using static HpcSweep.Tests.Equilibria.Models;

namespace HpcSweep.Tests.Equilibria;

public sealed class ReproductionNumberTests
{
    private const string Basic = """
        [outputs]
        basic = "disease_free(reproduction_number())"
        growth = "disease_free(growth_rate())"

        """;

    [Fact]
    public void The_basic_number_needs_no_run_through_time()
    {
        Outcome outcome = Outcome.Of(Sir + Basic + "[grid]\nR0 = [0, 0.5, 1, 3, 20]").AllOk();

        outcome.Expect("basic", "R0", r0 => r0, 1e-14);
        outcome.Expect("growth", "R0", r0 => (r0 - 1) * (Gamma + Mu), 1e-14);
        Assert.Empty(outcome.Warnings);
    }

    [Fact]
    public void Hosts_and_vectors_give_the_root_of_the_product()
    {
        Outcome outcome = Outcome.Of(HostVector + Basic + "[grid]\nm = [0, 0.01, 1, 1000]");

        outcome.Expect("basic", "m", m => Math.Sqrt(20 * m), 1e-14);
        outcome.Expect("growth", "m", m => (-0.11 + Math.Sqrt((0.09 * 0.09) + (0.08 * m))) / 2, 1e-13);
    }

    [Fact]
    public void A_scaled_contact_matrix_gives_back_the_number_that_it_was_scaled_to()
    {
        Outcome outcome = Outcome.Of(Groups + Basic + "[grid]\nR0 = [0.7, 2.5]\ntilt = [0, 0.1, 3]");

        outcome.Expect("basic", "R0", r0 => r0, 1e-12);
        outcome.Expect("growth", "R0", r0 => (-0.45 + Math.Sqrt((0.05 * 0.05) + (0.2 * r0))) / 2, 1e-11);
    }

    [Theory]
    [InlineData("time.step=0.125")]
    [InlineData("time.method=explicit")]
    [InlineData("time.method=stiff")]
    public void During_a_run_the_total_still_counts_the_infected(string method)
    {
        Outcome outcome = Outcome.Of(
            Sir + """
                [time]
                end = 40
                [grid]
                R0 = [2, 4]
                [series]
                every = 5
                columns = ["Rt", "S"]
                [outputs]
                at_peak = "at(Rt / (R0 * S / 1000), 15)"
                last = "final(reproduction_number()) / final(R0 * S / 1000)"
                highest = "max(Rt, every = 1)"
                turn = "first_time(Rt < 1, every = 0.5) - ceil(2 * time_of_max(I)) / 2"
                """,
            method);

        outcome.AllOk().Expect("at_peak", 1, 1e-12);
        outcome.Expect("last", 1, 1e-12);
        outcome.Expect("highest", "R0", r0 => 0.999 * r0, 1e-12);
        outcome.Expect("turn", 0, 0);
        double[] expected = [.. outcome.Series.GetNumbers("S").Zip(outcome.Series.GetNumbers("R0"), (s, r) => s * r)];
        Assert.Equal(18, expected.Length);
        Assert.All(
            outcome.Series.GetNumbers("Rt").Zip(expected),
            point => Outcome.AssertClose(point.Second / 1000, point.First, 1e-12, "Rt"));
    }

    [Fact]
    public void The_disease_free_state_is_where_vaccination_and_ageing_settle()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            level = 0.1
            rate = "level"
            [initial]
            S = 0.3
            V = 0
            I = 0.1
            [derivatives]
            S = "0.02 * (1 - S) - rate * S - 2 * S * I"
            V = "rate * S - 0.02 * V - 0.5 * V * I"
            I = "(2 * S + 0.5 * V) * I - 0.4 * I"
            [infection]
            states = "I"
            new = { I = "2 * S * I + 0.5 * V * I" }
            [grid]
            level = [0, 1e-6, 0.02, 50]
            [outputs]
            unprotected = "disease_free(S)"
            control = "disease_free(reproduction_number())"
            gain = "counterfactual(control, rate = 0) - control"
            [thresholds.needed]
            vary = "rate"
            from = 0
            to = 1
            goal = "control < 2"
            tolerance = 1e-12
            """);

        static double Control(double rate) => ((2 * 0.02) + (0.5 * rate)) / (0.02 + rate) / 0.4;
        outcome.Expect("unprotected", "level", rate => 0.02 / (0.02 + rate), 1e-11);
        outcome.Expect("control", "level", Control, 1e-11);
        outcome.Expect("gain", "level", rate => 5 - Control(rate), 1e-7);
        outcome.Expect("needed", 0.08, 1e-9);
    }

    [Fact]
    public void Only_the_start_counts_for_the_disease_free_state()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            closing = 10
            [curves.season]
            times = [0, 20]
            values = [1, 3]
            method = "linear"
            [curves.caution]
            times = [0, 100]
            values = [1, 0]
            method = "linear"
            [initial]
            S = 400
            I = 50
            open = 1
            [variables]
            infections = "open * season(t) * caution(I) * S * I / 1000"
            [derivatives]
            S = "-infections"
            I = "infections - I / 2"
            [events.closure]
            when = "t >= closing"
            set = { open = 0.25 }
            [events.alarm]
            when = "I > 10"
            set = { open = 0 }
            [infection]
            states = ["I"]
            new = { I = "infections" }
            free = { S = 1000 }
            [time]
            start = 10
            [grid]
            closing = [5, 10, 11]
            [outputs]
            basic = "disease_free(reproduction_number())"
            """);

        Assert.Equal([1, 1, 4], outcome["basic"]);
    }

    [Theory]
    [InlineData("infection.new={ I = \"-infections\" }", "new infections of I in [infection] are negative")]
    [InlineData("infection.new={ I = \"infections + 0.01 * mu\" }", "of I in [infection] do not vanish")]
    [InlineData("infection.states=[\"I\", \"cases\"]", "nobody leaves the infected state cases")]
    [InlineData("derivatives.I=infections", "nobody leaves the infected state I")]
    [InlineData("derivatives.I=infections - gamma * I + 0.1 * R", "infection passes through R")]
    [InlineData("variables.infections=beta * S * I^0.8 / N", "no finite slope")]
    [InlineData("variables.infections=beta * S * sqrt(I) / N", "no finite slope")]
    [InlineData("seed=1000", "no finite slope")]
    public void A_table_that_makes_no_sense_gives_missing_and_a_warning(string change, string phrase)
    {
        Outcome outcome = Outcome.Of(Sir + Basic + "[grid]\nR0 = [2, 3]", change);

        outcome.Expect("basic", double.NaN, 0);
        Assert.Contains(outcome.Warnings, warning => warning.StartsWith("2 of 2 rows") && warning.Contains(phrase));
    }

    [Fact]
    public void A_counter_among_the_infected_is_not_taken_for_a_growth_rate_of_zero()
    {
        Outcome.Of(Sir + Basic, "R0=0.5", "infection.states=[\"I\", \"cases\"]").Expect("growth", double.NaN, 0);
    }

    [Fact]
    public void New_infections_cannot_be_more_than_the_derivative_has()
    {
        Outcome outcome = Outcome.Of(HostVector + Basic, "infection.new={ hosts = \"2 * m * a * b * vectors\" }");

        outcome.Expect("basic", double.NaN, 0);
        Assert.Contains(outcome.Warnings, warning => warning.Contains("the derivative of hosts, less its 'new'"));
    }

    [Theory]
    [InlineData("[series]\nevery = 1\ncolumns = [\"Rt\"]", "is missing, because nobody leaves")]
    [InlineData("[outputs]\nx = \"first_time(Rt < 9, every = 1)\"", "is missing, because nobody leaves")]
    [InlineData("[outputs]\nx = \"counterfactual(final(Rt), mu = 0)\"", "a counterfactual is missing")]
    [InlineData("[thresholds.x]\nvary = \"R0\"\nfrom = 0\nto = 5\ngoal = \"final(Rt) > 1\"", "the threshold 'x'")]
    public void Rows_are_counted_wherever_the_number_was_wanted(string use, string phrase)
    {
        Outcome outcome = Outcome.Of($"{Sir}[time]\nend = 2\n[grid]\ngamma = [0.1, 0, 0.3]\n{use}", "mu=0");

        string warning = Assert.Single(outcome.AllOk().Warnings);
        Assert.StartsWith("1 of 3 rows", warning);
        Assert.Contains(phrase, warning);
        Assert.Contains("row 1 (gamma = 0)", warning);
    }

    [Fact]
    public void Bits_depend_on_neither_lanes_nor_neighbours()
    {
        const string Wanted = """
            [time]
            end = 30
            [series]
            every = 7
            columns = ["Rt"]
            [outputs]
            basic = "disease_free(Rt)"
            endemic = "steady(I)"
            leading = "steady(leading_eigenvalue())"
            """;
        double[] values = [0.5, 1, 1.5, double.NaN, 3, 7, 2, 1.5, 12];
        long[][] alone = new DirectRun(Sir + Wanted, "R0", lanes: 1).Bits(values);

        Assert.Equal(alone, new DirectRun(Sir + Wanted, "R0", lanes: 4).Bits(values));
        Assert.Equal(alone.Reverse(), new DirectRun(Sir + Wanted, "R0", lanes: 8).Bits([.. values.Reverse()]));
    }
}
