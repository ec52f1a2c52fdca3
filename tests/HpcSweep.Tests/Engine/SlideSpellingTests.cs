using MathNet.Numerics.RootFinding;
using static System.Math;

namespace HpcSweep.Tests.Engine;

/// <summary>One slide, with its switch and what is asked of it written in many ways.</summary>
public sealed class SlideSpellingTests
{
    // The measure holds I at 0.01. It is on for the share (1 - 0.4 / S) / 0.7 of the time, and S falls by 0.002 a day
    // until it is 0.4.
    private const string Policy = """
        initial = { S = 0.99, I = 0.01 }
        curves.tier = { times = [0, 0.01], values = [0, 1] }
        curves.ramp = { times = [0.003, 0.01], values = [0, 1], method = "linear" }
        curves.rise = { times = [0, 0.005, 0.015, 0.9], values = [0, 0.3, 0.7, 1], method = "linear" }
        curves.shelf = { times = [0, 0.004, 0.01, 0.9], values = [0, 0.5, 0.5, 1], method = "linear" }
        variables = { on = "I > 0.01", new = "0.5 * (1 - 0.7 * on) * S * I" }
        derivatives = { S = "-new", I = "new - 0.2 * I" }
        infection = { states = ["I"], new = { I = "new" } }
        time.end = 400

        """;

    private static readonly double DaysOn = (295 + (200 * Log(0.4 / 0.99))) / 0.7;

    private static readonly string[] Spellings =
    [
        "I > 0.01",
        "sign(max(I - 0.01, 0))",
        "max(I - 0.01, 0) != 0",
        "min(I, 0.01) < I",
        "min(I / 0.01, 1) == 1",
        "floor(I / 0.01) >= 1",
        "tier(I)",
        "tier(I) > 0",
        "S * tier(I) > 0.1",
        "I - min(I, 0.01) > 0",
        "ramp(I) >= 1",
        "rise(I) > 0.5",
    ];

    // Each compares values that are equal over a whole range of I.
    public static TheoryData<string, string> Plateaus =>
    [
        .. from spelling in (string[])
           [
               "I - min(I, 0.01) > 0",
               "min(I, 0.01) / 0.01 >= 1",
               "I / max(I, 0.01) >= 1",
               "min(I, 0.01) / I < 1",
               "S * max(I - 0.01, 0) > 0",
               "abs(I - 0.01) == I - 0.01",
               "max(I - 0.01, 0) + max(I - 2, 0) > 0",
               "min(I, cap) >= 0.01",
               "floor(min(I / 0.01, 1))",
               "ramp(I) == 1",
               "floor(ramp(I))",
               "shelf(I) > 0.5",
           ]
           from step in (string[])["auto", "0.05"]
           select (spelling, step),
    ];

    public static TheoryData<string, string> Switches =>
        [.. from spelling in Spellings from step in (string[])["auto", "0.05"] select (spelling, step)];

    public static TheoryData<string> Methods => ["auto", "stiff", "rk4"];

    [Theory]
    [MemberData(nameof(Switches))]
    public void Every_spelling_of_the_switch_counts_the_same_days_by_every_other(string spelling, string step)
    {
        string outputs = string.Concat(Spellings.Select((x, i) => $"outputs.days{i} = 'time_while(({x}) > 0.5)'\n"));

        Outcome outcome = Outcome.Of(Policy + outputs, $"variables.on={spelling}", $"time.step={step}").AllOk();

        for (int i = 0; i < Spellings.Length; i++)
        {
            outcome.Expect($"days{i}", DaysOn, 1e-5);
        }
    }

    // While the measure is on, S + I - log(S) / R keeps its value, with the R of the measure; and likewise while off.
    [Theory]
    [MemberData(nameof(Plateaus))]
    public void A_switch_at_the_edge_of_a_plateau_turns_on_and_off(string spelling, string step)
    {
        Outcome outcome = Outcome.Of(Policy + """
            parameters = { cut = 0.1, cap = 0.01 }
            grid = { cut = [0.1, 0.7], cap = [0.01] }
            outputs.left = "final(S)"
            """,
            $"variables.on={spelling}",
            "variables.new=0.5 * (1 - cut * on) * S * I",
            "initial.I=0.001",
            "time.end=1000",
            $"time.step={step}").AllOk();

        double atStart = Susceptible(from: (0.99, 0.001), infected: 0.01, r: 2.5, between: (0.4, 0.99));
        double atEnd = Susceptible(from: (atStart, 0.01), infected: 0.01, r: 2.25, between: (0.01, 0.44));
        double Left(double cut) => Susceptible(from: (cut < 0.5 ? atEnd : 0.4, 0.01), 0, r: 2.5, between: (0.01, 0.4));
        outcome.Expect("left", "cut", Left, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_reproduction_number_is_one_while_the_infected_are_held(string method)
    {
        Outcome outcome = Outcome.Of(Policy + """
            outputs.during = "at(reproduction_number(), 100)"
            outputs.growth = "at(growth_rate(), 100)"
            outputs.at_half = "at(reproduction_number(), first_time(S < 0.5))"
            outputs.lowest = "min(reproduction_number(), from = 1, to = 290, every = 1)"
            outputs.falls = "first_time(reproduction_number() < 1, from = 1, every = 2)"
            outputs.after = "final(reproduction_number()) / final(S)"
            """, $"time.method={method}").AllOk();

        Assert.All(["during", "at_half", "lowest"], name => outcome.Expect(name, 1, 1e-9));
        outcome.Expect("growth", 0, 1e-9);
        outcome.Expect("falls", 296, 1e-9);
        outcome.Expect("after", 2.5, 1e-9);
    }

    [Fact]
    public void A_slide_has_no_leading_eigenvalue()
    {
        Outcome outcome = Outcome.Of(Policy + "outputs.leading = 'at(leading_eigenvalue(), 100)'");

        Assert.True(double.IsNaN(outcome["leading"][0]));
        Assert.Contains(outcome.Warnings, warning => warning.Contains("slides along a switch"));
    }

    // One strain has a latent stage, so only its curvature jumps. The other's switch reads both.
    [Fact]
    public void So_it_is_with_two_slides_that_share_a_state()
    {
        Outcome outcome = Outcome.Of("""
            initial = { S = 999.8, E = 0, I = 0.1, J = 0.1 }
            variables.first = "0.5 * if(I > 10, 0.3, 1) * S * I / 1000"
            variables.second = "0.4 * if(floor((I + J) / 30) >= 1, 0.3, 1) * S * J / 1000"
            derivatives = { S = "-first - second", E = "first - E", I = "E - 0.2 * I", J = "second - 0.2 * J" }
            infection = { states = ["E", "I", "J"], new = { E = "first", J = "second" } }
            time = { end = 60, tolerance = 1e-4 }
            outputs = { held = "at(J, 50)", during = "at(reproduction_number(), 50)" }
            """).AllOk();

        outcome.Expect("held", 20, 1e-4);
        outcome.Expect("during", 1, 1e-4);
    }

    // Where an SIR epidemic that passes through one point has so many infected.
    private static double Susceptible(
        (double S, double I) from, double infected, double r, (double Low, double High) between) => Brent.FindRoot(
        s => s + infected - from.S - from.I - (Log(s / from.S) / r), between.Low, between.High, accuracy: 1e-13);
}
