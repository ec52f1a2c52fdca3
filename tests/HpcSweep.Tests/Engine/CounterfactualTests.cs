using HpcSweep.Engine;
using MathNet.Numerics;

namespace HpcSweep.Tests.Engine;

public sealed class CounterfactualTests
{
    private const string Decay = """
        [parameters]
        k = 1
        extra = 0.5
        rate = "k + extra"
        [initial]
        x = 1
        [derivatives]
        x = "-rate * x"
        [time]
        end = 1
        step = 0.01
        [outputs]
        left = "final(x)"

        """;

    [Fact]
    public void Replacements_read_the_first_run_and_derived_parameters_follow_them()
    {
        Outcome outcome = Outcome.Of(Decay + """
            without = "counterfactual(left, extra = 0)"
            mixed = "counterfactual(left, k = 2 * extra, extra = 3 * k)"
            pinned = "counterfactual(left * rate, rate = 2)"
            nested = "counterfactual(without, k = k + 1)"
            [grid]
            k = { from = 0, to = 1, count = 11 }
            """);

        outcome.Expect("left", "k", k => Math.Exp(-k - 0.5), 1e-7);
        outcome.Expect("without", "k", k => Math.Exp(-k), 1e-7);
        outcome.Expect("mixed", "k", k => Math.Exp(-1 - (3 * k)), 1e-6);
        outcome.Expect("pinned", 2 * Math.Exp(-2), 1e-7);
        outcome.Expect("nested", "k", k => Math.Exp(-k - 1), 1e-7);
    }

    // The two runs have nearly the same errors, and what is left of those must not pass for none.
    [Fact]
    public void A_tiny_difference_from_a_counterfactual_meets_the_tolerance()
    {
        Outcome outcome = Outcome.Of("""
            parameters = { r = 0.5, cut = 0 }
            initial.x = 1e-4
            derivatives.x = "r * (1 - cut) * x * (1 - x)"
            time.end = 20
            outputs.reached = "final(x)"
            outputs.reduction = "1 - reached / counterfactual(reached, cut = 0)"
            grid.r = { from = 0.2, to = 0.6, count = 21 }
            grid.cut = { from = 1e-7, to = 1e-2, count = 21, scale = "log" }
            """).AllOk();

        foreach ((int row, double cut) in outcome["cut"].Index())
        {
            // The odds against are 9999 exp(-20 r (1 - cut)).
            double growth = 20 * outcome["r"][row];
            double oddsAgainst = 9999 * Math.Exp(-growth);
            double added = oddsAgainst * SpecialFunctions.Expm1(growth * cut);
            Outcome.AssertClose(added / (1 + oddsAgainst + added), outcome["reduction"][row], 1e-5, $"row {row}");
        }
    }

    [Fact]
    public void Rows_that_share_a_counterfactual_run_it_once()
    {
        var run = new DirectRun(Decay + "without = 'counterfactual(left, extra = 0)'", "extra");

        RowBlock block = run.Solve([.. Enumerable.Range(1, 50).Select(i => i / 50.0)]);

        Assert.Equal(51 * 100, block.SetSteps);
    }

    [Fact]
    public void A_row_is_no_better_than_its_counterfactual() =>
        Assert.Equal(["diverged"], Outcome.Of(Decay + "wild = 'counterfactual(left, k = -1e9)'").Status);
}
