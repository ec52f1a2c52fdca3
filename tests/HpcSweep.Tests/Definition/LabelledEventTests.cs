using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Definition;

/// <summary>Events and curves for each label.</summary>
public sealed class LabelledEventTests
{
    private const string Tanks = """
        dimensions = { age = 3, stage = 2 }
        initial = { 'S[age]' = '100 * age', 'on[age, stage]' = 0.5 }
        derivatives.'S[age]' = '-10 * sum(on[age, stage])'
        time.end = 40
        outputs = { 'emptied[age]' = 'empty[age]', left = 'final(sum(S))', first = 'min(empty[j] for j in age)' }

        """;

    [Theory]
    [InlineData("events.'empty[age]' = { when = 'S[age] <= 0', set = { 'on[age, stage]' = 0 } }")]
    [InlineData("events.'empty[i in age]' = { when = 'S[i] <= 0', set = { 'on[i, stage]' = 0 } }")]
    public void Each_event_sets_only_its_own_elements(string events)
    {
        Outcome outcome = Outcome.Of(Tanks + events).AllOk();

        outcome.Expect("emptied_1", 10, 1e-9);
        outcome.Expect("emptied_3", 30, 1e-9);
        outcome.Expect("first", 10, 1e-9);
        outcome.Expect("left", 0, 1e-6);
    }

    [Fact]
    public void A_narrower_key_overrides_and_another_index_runs_over_all()
    {
        Outcome outcome = Outcome.Of(Tanks + """
            events.'empty[age]' = { when = 'S[age] <= 0', set = { 'on[age, stage]' = 0 } }
            events.'empty[2]' = { when = 't >= 15', set = { 'on[age, stage]' = 0 } }
            """);

        outcome.Expect("emptied_2", 15, 1e-9);
        outcome.Expect("left", 50 + 150, 1e-9);
    }

    [Theory]
    [InlineData("curves.'c[r]' = { times = [0, 4], values = [1, 'k[r]'] }")]
    [InlineData("curves.'c[r]' = { times = [0, 4], values = [[1, 2], [1, 3]] }")]
    [InlineData("curves.'c[r]' = { times = [0, 4], values = [1, 2] }\ncurves.'c[b]' = { times = [0], values = [2.2] }")]
    public void Each_label_has_its_own_curve(string curves)
    {
        Outcome outcome = Outcome.Of($$"""
            dimensions.r = ['a', 'b']
            parameters.'k[r]' = [2, 3]
            time.end = 10
            outputs = { 'area[r]' = 'integral(c[r](t))', both = 'integral(sum(c[r](t)))', late = 'c_a(9)' }
            {{curves}}
            """);

        outcome.Expect("area_a", 16, 1e-9);
        outcome.Expect("area_b", 22, 1e-9);
        outcome.Expect("both", 38, 1e-9);
        outcome.Expect("late", 2, 0);
    }

    [Theory]
    [InlineData("c(t)", "write c[age](t)")]
    [InlineData("c[child]", "write c[age](t)")]
    [InlineData("c[infant](t)", "not a label of age")]
    [InlineData("N[child](1 - S)", "write N[child] * (...)")]
    public void A_wrong_call_is_explained(string call, string phrase)
    {
        using var loading = new Loading();
        string changes = $"curves.'c[age]' = {{ times = [0], values = [1] }}\nvariables.v = '{call}'";

        Assert.Contains(phrase, Assert.Single(loading.Errors(changes)).ToString());
    }
}
