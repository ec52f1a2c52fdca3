using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Engine;

/// <summary>What <c>run</c> and <c>check</c> say of rows that fail, and of likely slips in a model.</summary>
public sealed class DiagnosisTests : IDisposable
{
    private const string Model = """
        [parameters]
        k = 1
        share = "1 / (2 - k)"
        [initial]
        x = 1
        y = 1
        [variables]
        flow = 0
        [derivatives]
        x = "-k"
        y = "flow"
        [outputs]
        last = "final(y)"
        [time]
        end = 3

        """;

    private const string Vaccination = """
        [initial]
        S = 100
        V = 0
        [derivatives]
        S = -2
        V = 2
        [outputs]
        done = "final(V)"
        [time]
        end = 80

        """;

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Steps => ["", "step = 0.01", "method = \"rk4\"\nmin_step = 1e-3"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("flow = 0", "flow = \"sqrt(x - 0.5)\"", "at t = 0.5, 'flow' takes a root of a negative number", 8)]
    [InlineData("flow = 0", "flow = \"log(x + 1)\"", "at t = 2, 'flow' takes log() of", 8)]
    [InlineData("flow = 0", "flow = \"1 / (t - 1.5)^2\"", "at t = 1.5, 'flow' divides by zero", 8)]
    [InlineData("flow = 0", "flow = \"if(t > 2, 0 / (y - 1), 0)\"", "at t = 2, 'flow' divides by zero", 8)]
    [InlineData("y = \"flow\"", "y = \"y^2\"", "at t = 1, 'y' grows without bound", 11)]
    [InlineData("y = \"flow\"", "y = \"500 * y\"", "'y' grows without bound", 11)]
    [InlineData("y = \"flow\"", "y = \"x^0.3 + sqrt(-t)\"", "the derivative of 'y' takes a root", 11)]
    public void A_row_that_diverges_gets_its_cause_and_line(string line, string faulty, string cause, int number) =>
        ExpectFromBoth(Model.Replace(line, faulty), cause, $"model.toml:{number}:");

    [Theory]
    [MemberData(nameof(Steps))]
    public void A_parameter_that_is_infinite_in_one_row_is_blamed(string step)
    {
        string sweep = Model.Replace("flow = 0", "flow = \"share * y\"") + step + "\n[grid]\nk = [0, 2, 3]";

        ExpectFromBoth(sweep, "k = 2", "at t = 0, 'share' divides by zero", "model.toml:3:");
    }

    [Fact]
    public void A_failure_in_a_counterfactual_names_that_run()
    {
        string sweep = Model
            .Replace("flow = 0", "flow = \"share\"")
            .Replace("final(y)", "counterfactual(final(y), k = 2)");

        Run(sweep).Expect(0, "'share' divides by zero, in its run where k = 2");
    }

    [Fact]
    public void An_event_that_sets_a_missing_value_is_blamed() => ExpectFromBoth(
        Model + "[events.reset]\nwhen = \"t >= 2\"\nset = { y = \"sqrt(x)\" }",
        "at t = 2, the event 'reset' gives 'y' no finite value");

    [Fact]
    public void An_event_that_never_settles_is_named() => ExpectFromBoth(
        Model + "[events.refill]\nwhen = \"x <= 0\"\nset = { x = \"y / 2\", y = \"y / 2\" }\nrepeat = true",
        "at t = 2, the event 'refill' fires without end");

    [Fact]
    public void A_step_that_is_too_long_is_blamed_in_place_of_the_model()
    {
        string sweep = Model.Replace("y = \"flow\"", "y = \"1e5 * (x - y)\"") + "step = 0.01";

        Run(sweep).Expect(0, "it succeeds with varying steps, so the fixed step is to blame");
    }

    [Theory]
    [MemberData(nameof(Steps))]
    public void A_compartment_that_is_overdrawn_is_named_once(string step)
    {
        ExpectFromBoth(Vaccination + step, "'S' goes far below zero", "model.toml:5:");

        Assert.Single(Outcome.Of(Vaccination + step).Warnings);
    }

    [Theory]
    [InlineData("S = \"if(S > 0, -2, 0)\"\nV = 2")]
    [InlineData("S = \"V / 5\"\nV = \"-S / 5\"")]
    public void A_compartment_that_stays_empty_and_an_oscillator_draw_no_warning(string rates) =>
        Assert.Empty(Outcome.Of(Vaccination.Replace("S = -2\nV = 2", rates)).AllOk().Warnings);

    [Theory]
    [InlineData("")]
    [InlineData("step = 0.5")]
    public void A_series_of_a_counter_that_is_reset_at_its_times_draws_a_warning(string step)
    {
        string counter = Vaccination.Replace("S = -2", "S = -1") + step + """

            [events.daily]
            when = "mod(t, 1) < 0.5"
            set = { V = 0 }
            repeat = true
            [series]
            columns = ["S", "V"]
            every =
            """;

        ExpectFromBoth(counter + "1", "the series column 'V' is zero throughout", "the event 'daily'");
        Assert.Empty(Outcome.Of(counter + "0.5").Warnings);
    }

    private CommandRun Run(string sweep) =>
        CommandRun.Of("run", folder.Write("model.toml", sweep), "--out", folder.PathOf("out"), "--no-plots");

    private void ExpectFromBoth(string sweep, params string[] phrases)
    {
        Run(sweep).Expect(0, phrases);
        CommandRun.Of("check", folder.PathOf("model.toml")).Expect(0, phrases);
    }
}
