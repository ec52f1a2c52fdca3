using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Papers;

public sealed class TeslyaTests
{
    [Fact]
    public void Outcomes_match_with_no_step_given_and_stiff_rows_take_long_steps()
    {
        const string inputs = "delta_year, r1, r2, r3, r4, gov_threshold, gov_days";
        string reference = Sql.Reference("teslya_outcomes");
        using var run = ShippedRun.OnRows("teslya2020/model", $"SELECT {inputs} {reference}");

        var comparison = new Comparison(reference, run.Results, inputs);
        comparison.AssertAgrees(["t_start", "t_peak"], absolute: 1e-3);
        comparison.AssertAgrees(["peak_per_1000", "attack_pct", "deaths", "p_unaware", "p_aware"], relative: 1e-6);

        // Fast awareness in a large epidemic would hold an explicit method to steps of 1/300 of a day.
        Assert.InRange(Sql.Number($"SELECT min(step_used) {run.Results}"), 0.1, 912.5);
    }

    [Fact]
    public void The_equations_give_the_papers_basic_reproduction_number()
    {
        using var run = ShippedRun.Of("teslya2020/reproduction");

        string expected = $"SELECT efficacy, 2.5 AS R0_from_equations, 2.5 * (1 - efficacy) AS Rc {run.Results}";
        new Comparison(expected, run.Results, "efficacy").AssertAgrees(["R0_from_equations", "Rc"], relative: 1e-12);
    }
}
