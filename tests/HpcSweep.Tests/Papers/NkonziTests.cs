using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Papers;

public sealed class NkonziTests
{
    [Fact]
    public void Waves_match_with_no_step_given()
    {
        const string inputs = "alpha, omega, I0, x0";
        string reference = Sql.Reference("nkonzi_waves");
        using var run = ShippedRun.OnRows("nkonzi2022/waves", $"SELECT {inputs} {reference}");

        var comparison = new Comparison(reference, run.Results, inputs);
        comparison.AssertAgrees(["waves"]);
        comparison.AssertAgrees(["t1", "t2"], absolute: 1e-3);
        comparison.AssertAgrees(["peak1", "peak2", "S_end", "I_end"], relative: 1e-6);
    }

    [Fact]
    public void Endemic_states_match()
    {
        using var run = ShippedRun.Of("nkonzi2022/endemic");

        string reference = $"SELECT * REPLACE (ltrim(branch, 'E') AS branch) {Sql.Reference("nkonzi_equilibria")}";
        var comparison = new Comparison(reference, run.Results, "omega");
        comparison.AssertAgrees(["branch"]);
        comparison.AssertAgrees(["S_eq", "E_eq", "I_eq", "x_eq"], relative: 1e-10);
        comparison.AssertAgrees(["I_3000"], relative: 1e-6);
        comparison.AssertAgrees(["z_3000"], absolute: 1e-5);
    }

    [Fact]
    public void Equilibria_and_their_eigenvalues_match_with_no_formula()
    {
        using var run = ShippedRun.Of("nkonzi2022/equilibria");

        new Comparison(Sql.Reference("nkonzi_equilibria"), run.Results, "omega")
            .AssertAgrees(["S_eq", "E_eq", "I_eq", "x_eq", "eig_max"], relative: 1e-10);

        // At omega = 1240 the run ends with adherence rounded to 1, although it is going to fall again.
        using var formulas = ShippedRun.Of("nkonzi2022/endemic", "grid.omega=[100, 190, 800, 1240, 1250, 3000]");
        new Comparison(formulas.Results, run.Results, "omega").AssertAgrees(["I_eq", "x_eq"], relative: 1e-10);
    }
}
