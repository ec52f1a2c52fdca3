namespace HpcSweep.Tests.Engine;

/// <summary>Flows that are level but for a narrow range of a state, which a long step could pass unseen.</summary>
public sealed class DepletionTests
{
    private const string Rollout = """
        parameters = { K = 1, n = 2 }
        initial = { S = 1e6, V = 0 }
        variables = { share = 1, doses = "2e4 * share" }
        derivatives = { S = "-doses", V = "doses" }
        outputs.vaccinated = "final(V)"
        time.end = 365
        grid = { K = { from = 1e-6, to = 100, count = 17, scale = "log" }, n = [2] }
        """;

    public static TheoryData<string, string> Shares =>
    [
        .. from share in (string[])
           [
               "S / (K + S)",
               "1 / (1 + (K / S)^2)",
               "S^2 / (K^2 + S^2)",
               "(S / K)^n / (1 + (S / K)^n)",
               "1 - exp(-S * S / (K * K))",
               "tanh(S / K)^2",
               "(1e6 - V) / (K + 1e6 - V)",
               "(1e6 - V)^2 / (K^2 + (1e6 - V)^2)",
           ]
           from method in (string[])["auto", "stiff"]
           select (share, method),
    ];

    // With a square, about K^2 / (2e4 t) people are left after t more days, which is under 0.002.
    [Theory]
    [MemberData(nameof(Shares))]
    public void Everybody_is_vaccinated_once(string share, string method) =>
        Outcome.Of(Rollout, $"variables.share={share}", $"time.method={method}")
            .AllOk()
            .Expect("vaccinated", 1e6, 1e-6);

    // Over C, the two edges enclose the width of the window, whatever the pace.
    [Fact]
    public void A_window_with_steep_edges_in_a_count_has_its_area() => Outcome.Of("""
        parameters = { pace = 1, K = 1 }
        initial = { C = 0, I = "pace" }
        derivatives = { C = "I", I = "pace - I" }
        outputs.area = "integral(I * logistic((C - 5e5) / K) * logistic((5.5e5 - C) / K))"
        time.end = 365
        grid = { pace = { from = 5e3, to = 2e4, count = 30 }, K = { from = 10, to = 1000, count = 30, scale = "log" } }
        """).AllOk().Expect("area", 5e4, 1e-5);

    // In the end the doses keep up with waning, and S is about K / 19.
    [Fact]
    public void An_inflow_does_not_hide_the_end() => Outcome.Of(
            Rollout,
            "variables.share=S / (K + S)",
            "derivatives.S=V / 1000 - doses",
            "derivatives.V=doses - V / 1000")
        .AllOk()
        .Expect("vaccinated", "K", k => 1e6 - (k / 19), 1e-6);

    [Fact]
    public void An_event_can_still_find_a_source_empty() => Outcome.Of("""
        initial = { A = 600, B = 400, V = 0, doses = 10 }
        variables.pool = "A + B + 1e-9"
        derivatives = { A = "-doses * A / pool", B = "-doses * B / pool", V = "doses" }
        events.empty = { when = "A + B <= 0", set = { doses = 0 } }
        outputs.vaccinated = "final(V)"
        time.end = 200
        """).AllOk().Expect("vaccinated", 1000, 1e-6);

    [Theory]
    [InlineData(3)]
    [InlineData(120)]
    public void Nor_does_sharing_the_doses_among_groups(int groups) => Outcome.Of($$"""
        dimensions.g = {{groups}}
        initial = { "S[g]" = "100 * g", "V[g]" = 0 }
        variables."doses[g]" = "2e4 * S[g] / (0.01 + sum(S))"
        derivatives = { "S[g]" = "-doses[g]", "V[g]" = "doses[g]" }
        outputs.vaccinated = "final(sum(V))"
        time.end = 365
        """).AllOk().Expect("vaccinated", 50 * groups * (groups + 1), 1e-6);
}
