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
            outcome.Expect($"days{i}", DaysOn, 1e-6);
        }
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
            outputs.after = "final(reproduction_number()) / final(S)"
            """, $"time.method={method}").AllOk();

        Assert.All(["during", "at_half", "lowest"], name => outcome.Expect(name, 1, 1e-9));
        outcome.Expect("growth", 0, 1e-9);
        outcome.Expect("after", 2.5, 1e-9);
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
}
