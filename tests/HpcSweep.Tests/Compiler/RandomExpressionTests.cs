using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Compiler;

public sealed class RandomExpressionTests
{
    private const int Missing = 7777;
    private const int Infinite = 8888;

    private const string Grid = """
        [grid]
        p = [-2.3, 0, 0.61, 3]
        q = [-1, 0, 1.37]
        r = [-0.43, 2, 11.9]
        """;

    public static TheoryData<uint> Seeds => [1, 2, 3, 4];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Outputs_agree_with_a_scalar_evaluator(uint seed)
    {
        RandomFormula[] formulas = RandomFormula.Draw(seed, count: 100);
        Outcome outcome = Outcome.Of($"""
            {Grid}
            [parameters]
            p = 0
            q = 0
            r = 0
            a = "p"
            b = "q"
            c = "r"
            [outputs]
            {Lines(formulas, (i, text) => $"f{i} = '{text}'\nout{i} = '{Finite($"f{i}")}'")}
            """);

        Compare(formulas, outcome);
    }

    // The states stand still, which the compiler cannot know, so one step of 1 adds up to the derivative itself.
    [Theory]
    [InlineData(1, "step = 1")]
    [InlineData(2, "step = 1")]
    [InlineData(3, "step = 1")]
    [InlineData(4, "step = 1")]
    [InlineData(6, "")]
    public void Derivatives_agree_with_a_scalar_evaluator(uint seed, string step)
    {
        RandomFormula[] formulas = RandomFormula.Draw(100 + seed, count: 40);
        bool cIsState = seed % 2 == 0;
        Outcome outcome = Outcome.Of($"""
            {Grid}
            drift = [0]
            [parameters]
            p = 0
            q = 0
            r = 0
            drift = 0
            {(cIsState ? "" : "c = 'r'")}
            [initial]
            a = "p"
            b = "q"
            {(cIsState ? "c = 'r'" : "")}
            {Lines(formulas, (i, _) => $"y{i} = 0")}
            [variables]
            {Lines(formulas, (i, text) => $"f{i} = '{text}'")}
            [derivatives]
            a = "drift"
            b = "drift"
            {(cIsState ? "c = 'drift'" : "")}
            {Lines(formulas, (i, _) => $"y{i} = '{Finite($"f{i}")}'")}
            [time]
            end = 1
            {step}
            [outputs]
            {Lines(formulas, (i, _) => $"out{i} = 'final(y{i})'")}
            """);

        Compare(formulas, outcome.AllOk());
    }

    // Stands numbers in for NaN and the infinities, which would otherwise all read as null.
    private static string Finite(string name) =>
        $"if(is_missing({name}), {Missing}, if(abs({name}) > 1e300, {Infinite} * sign({name}), {name}))";

    private static double Finite(double value) => value switch
    {
        double.NaN => Missing,
        > 1e300 or < -1e300 => Infinite * Math.Sign(value),
        _ => value,
    };

    private static string Lines(RandomFormula[] formulas, Func<int, string, string> line) =>
        string.Join('\n', formulas.Select((formula, i) => line(i, formula.Text)));

    private static void Compare(RandomFormula[] formulas, Outcome outcome)
    {
        double[][] sets = [.. outcome["p"].Zip(outcome["q"], outcome["r"]).Select(ToArray)];
        int compared = 0;
        foreach ((int i, RandomFormula formula) in formulas.Index())
        {
            foreach ((double[] abc, double actual) in sets.Zip(outcome[$"out{i}"]))
            {
                if (formula.StableValue(abc) is double expected)
                {
                    Outcome.AssertClose(Finite(expected), actual, 1e-9, $"{formula.Text} at {string.Join(", ", abc)}");
                    compared++;
                }
            }
        }

        Assert.True(compared > 0.8 * sets.Length * formulas.Length, $"Only {compared} values were compared.");
    }

    private static double[] ToArray((double A, double B, double C) set) => [set.A, set.B, set.C];
}
