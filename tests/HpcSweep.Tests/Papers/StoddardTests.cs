using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Papers;

public sealed class StoddardTests
{
    private static readonly string Thresholds = Sql.Reference("stoddard_thresholds");
    private static readonly string Burden = Sql.Reference("stoddard_burden");

    [Fact]
    public void Every_cell_of_the_Nash_map_matches()
    {
        using var run = ShippedRun.Of("stoddard2020/nash");

        string cells = $"""
            SELECT efficacy, j / 5000 AS cost, instr('CMN', regions[j + 1]) - 1 AS region
            {Sql.Reference("stoddard_nash")}, range(101) AS costs(j)
            """;
        new Comparison(cells, run.Results, "efficacy, cost").AssertAgrees(["region"]);
        Assert.Equal(["row", "efficacy", "cost", "region", "status"], Sql.ColumnsOf(run.Results));
    }

    [Fact]
    public void Suppression_matches_by_formula_by_simulation_and_by_the_reproduction_number()
    {
        using var run = ShippedRun.Of("stoddard2020/suppression");

        new Comparison(Thresholds, run.Results, "efficacy").AssertAgrees(["f_suppress", "f_invasion"], absolute: 1e-8);
        string searched = $"SELECT efficacy, f_reproduction AS f_suppress {run.Results}";
        new Comparison(run.Results, searched, "efficacy").AssertAgrees(["f_suppress"], absolute: 1e-8);
    }

    [Fact]
    public void Suppression_matches_at_the_starting_population()
    {
        using var run = ShippedRun.Of("stoddard2020/suppression", "R_long=R1");

        string results = $"SELECT efficacy, f_suppress AS f_unit_population {run.Results}";
        new Comparison(Thresholds, results, "efficacy").AssertAgrees(["f_unit_population"], absolute: 1e-8);
    }

    [Fact]
    public void The_first_year_threshold_matches()
    {
        using var run = ShippedRun.Of("stoddard2020/first-year");

        new Comparison(Thresholds, run.Results, "efficacy").AssertAgrees(["f_first_year"], absolute: 1e-8);
    }

    [Fact]
    public void Yearly_cases_match()
    {
        using var run = ShippedRun.Of("stoddard2020/yearly-cases");

        // A suppressed year's cases are a difference of two nearly equal totals, hence the absolute tolerance.
        var comparison = new Comparison(Burden, run.Results, "immunity_months, efficacy, f");
        comparison.AssertAgrees(["cases_year1", "cases_year10", "cases_equilibrium"], relative: 1e-6, absolute: 1e-3);
    }

    [Fact]
    public void The_equilibrium_that_is_centuries_away_is_found_with_no_formula()
    {
        const string inputs = "immunity_months, efficacy, f";
        using var run = ShippedRun.OnRows(
            "stoddard2020/model",
            $"SELECT {inputs} {Burden}",
            "time.end=1",
            "time.step=auto",
            "outputs.cases_equilibrium=365 * population * steady(sum(infections))");

        new Comparison(Burden, run.Results, inputs).AssertAgrees(["cases_equilibrium"], relative: 1e-9);
    }

    [Fact]
    public void Infections_per_person_match()
    {
        const string inputs = "immunity_months, efficacy, f";
        using var run = ShippedRun.OnRows("stoddard2020/individual-risk", $"SELECT {inputs} {Burden}");

        var comparison = new Comparison(Burden, run.Results, inputs);
        comparison.AssertAgrees(["per_compliant", "per_noncompliant", "hazard_ratio"], relative: 1e-6);
    }
}
