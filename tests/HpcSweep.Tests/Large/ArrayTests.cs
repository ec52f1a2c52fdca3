using HpcSweep.Compiler;
using HpcSweep.Tests.Engine;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Large;

/// <summary>Holds the loops of a large model to the code that is written out for a small one.</summary>
public sealed class ArrayTests
{
    // These states act on nothing. They only make a model large.
    private static readonly string Ballast = $"""
        dimensions.many = {OdeSystem.FewestForArrays}
        initial."idle[many]" = 1
        derivatives."idle[many]" = "-idle[many] / 100"
        """;

    private static readonly string[] Methods = ["time.method=auto", "time.method=stiff", "time.step=0.1"];

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(0, int.Parse(Environment.GetEnvironmentVariable("HPCSWEEP_TEST_MODELS") ?? "3", null))];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_grouped_model_gives_the_same_with_arrays(int seed)
    {
        string model = Generate(new Random(seed));
        string method = Methods[seed % Methods.Length];

        Outcome small = Outcome.Of(model, method).AllOk();
        Outcome large = Outcome.Of($"{model}\n{Ballast}", method).AllOk();

        foreach (string column in (string[])["peak", "left_3", "cases", "burden", "worst_day", "closed_on"])
        {
            large.Expect(column, "row", row => small[column][(int)row], 1e-5);
        }

        foreach (string column in (string[])["I_2", "daily"])
        {
            Assert.All(
                small.Series.GetNumbers(column).Zip(large.Series.GetNumbers(column)),
                pair => Outcome.AssertClose(pair.First, pair.Second, 1e-4, column));
        }
    }

    [Theory]
    [InlineData("time.method=auto")]
    [InlineData("time.step=0.5")]
    public void The_bits_do_not_depend_on_the_lanes_or_the_threads(string method)
    {
        string model = $"{Generate(new Random(1))}\n{Ballast}";
        double[] ValuesWith(RunOptions options) => Outcome.Of(model, options, method) is var outcome
            ? [.. outcome["peak"], .. outcome["cases"], .. outcome.Series.GetNumbers("daily")]
            : [];

        Assert.Equal(ValuesWith(new RunOptions { Threads = 2 }), ValuesWith(new RunOptions { Lanes = 2, Threads = 1 }));
    }

    [Theory]
    [InlineData("time.method=auto")]
    [InlineData("time.method=stiff")]
    [InlineData("time.step=0.01")]
    public void Many_events_and_peaks_are_each_found_at_their_own_time(string method)
    {
        const int Places = 24;
        Outcome outcome = Outcome.Of($$"""
            {{Ballast}}
            dimensions.place = {{Places}}
            parameters = { pace = 1 }
            initial."x[place]" = 1
            initial."y[place]" = 0
            derivatives."x[place]" = "pace * (1 + place / 10) * x[place]"
            derivatives."y[place]" = "cos(t - place / 50)"
            events."doubled[place]" = { when = "x[place] >= 2" }
            time.end = 3
            grid.pace = [0.5, 1, 2]
            outputs."day[place]" = "doubled[place]"
            outputs."height[place]" = "max(y[place])"
            outputs."crest[place]" = "time_of_max(y[place])"
            outputs."brief[place]" = "time_while(y[place] > sin(place / 50) + 0.9999)"
            """, method).AllOk();

        foreach (int place in Enumerable.Range(1, Places))
        {
            outcome.Expect($"day_{place}", "pace", pace => Math.Log(2) / (pace * (1 + (place / 10.0))), 1e-6);
            outcome.Expect($"height_{place}", "pace", _ => 1 + Math.Sin(place / 50.0), 1e-6);
            outcome.Expect($"crest_{place}", "pace", _ => (Math.PI / 2) + (place / 50.0), 1e-6);
            outcome.Expect($"brief_{place}", "pace", _ => 2 * Math.Acos(0.9999), 1e-5);
        }
    }

    [Theory]
    [InlineData(30)]
    [InlineData(100)]
    public void The_stiff_method_takes_many_states_that_act_on_each_other(int places)
    {
        // x and y are kept equal by a fast exchange, and all places share one pool, so the mean decays at 1 / 2.
        Outcome outcome = Outcome.Of($$"""
            dimensions = { place = {{places}} }
            initial = { "x[place]" = "place", "y[place]" = "place", "z[place]" = 0 }
            variables = { pool = "sum(x) / size(place)" }
            time = { end = 4, method = "stiff" }
            outputs = { mean = "final(pool)", spread = "final(x[3] - x[1])" }

            [derivatives]
            "x[place]" = "1e9 * (y[place] - x[place]) + (pool - x[place]) - x[place]"
            "y[place]" = "1e9 * (x[place] - y[place])"
            "z[place]" = "y[place]"
            """).AllOk();

        outcome.Expect("mean", (places + 1) / 2.0 * Math.Exp(-2), 1e-5);
        outcome.Expect("spread", 2 * Math.Exp(-4), 1e-5);
    }

    [Fact]
    public void A_hundred_regions_with_closures_agree_with_SciPy()
    {
        // From DOP853 at 1e-11, with each event located.
        const double Attack = 0.05562170666;

        Outcome outcome = Outcome.Of(File.ReadAllText(Repository.PathOf("tests/HpcSweep.Tests/Large/regions.toml")));

        outcome.AllOk().Expect("attack", Attack, 1e-6);
        Assert.Contains("'close', for 37 elements", Assert.Single(outcome.Warnings));
    }

    private static string Generate(Random random)
    {
        string Between(double low, double high) =>
            FormattableString.Invariant($"{low + ((high - low) * random.NextDouble()):F3}");
        string OneOf(params string[] choices) => choices[random.Next(choices.Length)];

        string people = OneOf("1", "(S[j] + E[j] + I[j] + R[j])");
        string season = OneOf("1", "(1 + 0.2 * cos(t / 9))", "if(t < 20, 1, 0.9)");
        string immune = OneOf("R[place]", "(1 - S[place] - E[place] - I[place]) * (1 + R[place])");
        return $$"""
            dimensions.place = {{random.Next(8, 11)}}
            parameters.beta = 1
            parameters."C[i in place, j in place]" = "if(i == j, 1, if(abs(i - j) == 1, {{Between(0.05, 0.2)}}, 0))"
            initial."S[place]" = "1 - I[place]"
            initial."E[place]" = 0
            initial."I[place]" = "{{Between(0.001, 0.003)}} / place"
            initial."R[place]" = 0
            initial."open[place]" = 1
            variables."force[place]" = "beta * {{season}} * sum(C[place, j] * I[j] / {{people}} for j in place)"
            variables.daily = "count(infection[2]) - lag(count(infection[2]), 1)"
            flows."infection[place]" = { from = "S[place]", to = "E[place]", rate = "open[place] * force[place]" }
            flows."onset[place]" = { from = "E[place]", to = "I[place]", rate = {{Between(0.3, 0.6)}} }
            flows."recovery[place]" = { from = "I[place]", to = "R[place]", rate = {{Between(0.15, 0.25)}} }
            flows."waning[place]" = { from = "R[place]", to = "S[place]", total = "0.002 * {{immune}}" }
            events."close[place]" = { when = "I[place] > 0.05", set = { "open[place]" = 0.7 } }
            time.end = 60
            grid.beta = [0.6, 0.7, 0.9]
            series = { every = 1, to = 40, columns = ["I[2]", "daily"] }
            outputs.peak = "max(sum(I))"
            outputs."left[place]" = "final(S[place])"
            outputs.cases = "final(sum(count(infection)))"
            outputs.burden = "integral(I[1])"
            outputs.worst_day = "max(daily, every = 1)"
            outputs.closed_on = "close[4]"
            """;
    }
}
