using System.Text.RegularExpressions;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Papers;

public sealed class BarbarossaTests
{
    [Fact]
    public void The_equations_give_the_closed_form_of_the_reproduction_number()
    {
        using var run = ShippedRun.Of("barbarossa2021/reproduction-number");

        string found = $"SELECT rho, r, Rc_from_equations AS Rc {run.Results}";
        new Comparison(run.Results, found, "rho, r").AssertAgrees(["Rc"], relative: 1e-12, absolute: 1e-15);
    }

    [Fact]
    public void Thresholds_match_at_every_level_of_compliance()
    {
        using var run = ShippedRun.Of("barbarossa2021/thresholds");

        string[] thresholds = ["r_25", "r_50", "r_stag"];
        foreach (string detection in new[] { "late", "early" })
        {
            string reference = Sql.Reference($"barbarossa_thresholds_{detection}");
            var comparison = new Comparison(reference, $"{run.Results} WHERE scenario = '{detection}'", "rho");
            comparison.AssertAgrees(thresholds, absolute: 1e-6);
        }
    }

    [Fact]
    public void Runs_at_a_threshold_use_the_reference_threshold()
    {
        using var run = ShippedRun.Of("barbarossa2021/at-threshold");

        string reference = $"""
            SELECT rho, unnest([0.25, 0.5, 1]) AS target, unnest([r_25, r_50, r_stag]) AS r_needed
            {Sql.Reference("barbarossa_thresholds_early")} WHERE rho IN (0.3, 0.4, 0.5, 0.6, 0.8, 1)
            """;
        var comparison = new Comparison(reference, $"{run.Results} WHERE scenario = 'early'", "rho, target");
        comparison.AssertAgrees(["r_needed"], absolute: 1e-6);
    }

    [Fact]
    public void The_course_of_the_outbreak_matches_in_four_figures()
    {
        using var run = ShippedRun.Of("barbarossa2021/incidence");

        string reference = $"""
            SELECT *, CASE WHEN detection = 'early' THEN 5 WHEN r = 0.25 THEN 2 WHEN r = 0.5 THEN 3 ELSE 4 END AS figure
            {Sql.Reference("barbarossa_scenarios")}
            """;
        string series = $"""
            SELECT regexp_extract(scenario, '[2-5]')::INT AS figure, rho, t AS day,
                   detections_compliant AS inc_c, detections_noncompliant AS inc_n,
                   weekly_mean AS inc_avg7, active, susceptible AS S
            {run.Series}
            """;
        var comparison = new Comparison(reference, series, "figure, rho, day");
        comparison.AssertAgrees(["inc_c", "inc_n", "inc_avg7", "active", "S"], relative: 1e-6);
    }

    [Fact]
    public void All_models_of_testing_match_with_no_step_given()
    {
        using var run = ShippedRun.Of("barbarossa2021/test-capacity");

        string series = $"SELECT *, scenario AS variant, t AS day {run.Series}";
        var comparison = new Comparison(Sql.Reference("barbarossa_appendix_b"), series, "variant, day");
        comparison.AssertAgrees(["S", "U", "I"], relative: 1e-6);
    }

    [Fact]
    public void The_stiff_pool_of_tests_draws_a_warning_at_a_step_of_an_eighth()
    {
        using var run = ShippedRun.AllowingWarnings("barbarossa2021/test-capacity", "time.step=0.125");

        Assert.Contains(run.Warnings, warning => Regex.IsMatch(warning, "the step 0.125 misses .* scenario 'tests'"));
    }

    [Fact]
    public void The_two_group_SIR_model_matches()
    {
        using var run = ShippedRun.Of("barbarossa2021/noncompliant-share");
        using var growth = ShippedRun.Of("barbarossa2021/growth-rate");

        string reference = Sql.Reference("barbarossa_appendix_c");
        string series = $"SELECT rho, t AS day, I_compliant AS I_c, I_noncompliant AS I_n {run.Series}";
        new Comparison(reference, series, "rho, day").AssertAgrees(["I_c", "I_n"], relative: 1e-6);
        new Comparison(reference, growth.Results, "rho, r").AssertAgrees(["lambda_ratio"], relative: 1e-10);
    }
}
