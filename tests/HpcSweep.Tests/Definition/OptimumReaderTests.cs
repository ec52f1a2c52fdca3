using HpcSweep.Definition;
using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Definition;

public sealed class OptimumReaderTests : IDisposable
{
    private const string Least = "[optimum]\nminimize = 'peak'\n";
    private const string Bounds = "vary.R0 = { from = 1, to = 3 }\n";

    private readonly Loading loading = new();

    [Theory]
    [InlineData(Least + "vary.R0 = { from = 3, to = 1 }", "{", "less than")]
    [InlineData(Least + "vary.R0 = { from = 1, to = 1 }", "{", "less than")]
    [InlineData(Least + "vary.R0 = { from = 0, to = 1, scale = 'log' }", "{", "above zero")]
    [InlineData(Least + "vary.R0 = { from = 0, to = inf }", "inf", "finite")]
    [InlineData(Least + "vary.R0 = { from = 0 }", "{", "needs 'to'")]
    [InlineData(Least + "vary.R0 = [1, 3]", "[1", "needs bounds")]
    [InlineData(Least + "vary.I = { from = 0, to = 1 }", "I", "only parameters")]
    [InlineData(Least + "vary = {}", "{}", "names no parameter")]
    [InlineData(Least + Bounds + "vary.gamma = { from = 0, to = 'R0' }", "'R0'", "which the search varies")]
    [InlineData(Least + Bounds + "vary.'N[child]' = { from = 0, to = 'beta' }", "'beta'", "depend on 'R0'")]
    [InlineData(Least + Bounds + "max_runs = 0", "0", "whole number")]
    [InlineData(Least + Bounds + "maximize = 'people'", "'peak'", "either")]
    [InlineData(Least + Bounds + "subject_to = 'I < 1'", "I", "summary")]
    [InlineData(Least + Bounds + "[grid]\nR0 = [1, 2]", "R0 = {", "[grid] sweeps it")]
    [InlineData(Least + Bounds + "[grid]\ngamma = ['R0']", "'R0'", "cannot depend on 'R0'")]
    [InlineData(Least + Bounds + "[outputs]\noptimum_status = 'R0'", "", "two columns")]
    [InlineData(
        Least + Bounds + "[thresholds.a]\nvary = 'R0'\nfrom = 1\nto = 2\ngoal = 'peak > 0.1'\napply = true",
        "",
        "cannot be applied")]
    [InlineData(
        Least + Bounds + "[observations.a]\ntimes = [9]\nvalues = [1]\n"
            + "model = 1\ndistribution = 'poisson'\nfrom = 'beta'",
        "",
        "count cannot depend on 'R0'")]
    public void A_mistake_is_pointed_at(string text, string culprit, string phrase) =>
        Loading.AssertPointsAt(Assert.Single(loading.Errors(text)), culprit, phrase);

    [Fact]
    public void Swept_bounds_that_cross_name_their_row()
    {
        SweepException failure = Assert.Throws<SweepException>(() => Outcome.Of("""
            parameters = { x = 0, top = 1 }
            grid.top = [2, -1]
            optimum = { minimize = "x^2", vary.x = { from = 0, to = "top" } }
            """));

        Assert.Contains("'x' from 0 to -1 where top = -1", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("maximize = 'a'", "a")]
    [InlineData("maximize = 'both + 3'", "a b")]
    [InlineData("minimize = '-(a + b) * 2'", "a b")]
    [InlineData("minimize = '-a - b'", "a b")]
    [InlineData("minimize = 'a'", "")]
    [InlineData("maximize = 'a + 2 * b'", "")]
    [InlineData("maximize = 'a - R0^2'", "")]
    public void Only_a_plain_sum_counts_as_a_likelihood(string goal, string expected)
    {
        const string Data = "{ times = [1], values = [0], model = 'I', distribution = 'poisson' }";
        SweepDefinition sweep = loading.Extend(
            $"observations = {{ a = {Data}, b = {Data} }}\noutputs.both = 'a + b'\n[optimum]\n{goal}\n{Bounds}");

        Assert.Equal(expected, string.Join(' ', sweep.Optimum!.Likelihood?.Names ?? []));
    }

    public void Dispose() => loading.Dispose();
}
