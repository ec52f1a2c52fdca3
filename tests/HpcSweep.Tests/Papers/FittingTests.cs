using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Papers;

public sealed class FittingTests
{
    // By SciPy: Nelder-Mead over solve_ivp at a tolerance of 1e-12, with scipy.stats.nbinom.
    [Fact]
    public void The_fit_to_made_up_cases_is_that_of_SciPy()
    {
        Outcome outcome = Run("examples/fit");

        outcome.Expect("R0", 2.170549, 1e-4);
        outcome.Expect("days_infectious", 6.779820, 1e-4);
        outcome.Expect("I0", 18.65317, 1e-4);
        outcome.Expect("k", 20.02032, 1e-4);
        outcome.Expect("cases", -481.434006, 1e-6);
    }

    [Fact]
    public void Barbarossas_seeds_are_those_of_the_other_files() =>
        Assert.Equal([23397, 27073], Run("barbarossa2021/seed-calibration")["E1_0"].Select(seed => Math.Round(seed)));

    [Fact]
    public void Nkonzis_start_rounds_to_that_of_the_other_files()
    {
        Outcome outcome = Run("nkonzi2022/peak-calibration", "x0=1e-6");

        outcome.Expect("first_peak", 0.311, 1e-6);
        Assert.InRange(outcome["I0"][0], 1e-8, 1.5e-8);
    }

    private static Outcome Run(string name, params string[] overrides)
    {
        using Sweep sweep = Sweep.Load(ShippedRun.PathOf(name), overrides);
        return new Outcome(sweep.Run(cancellation: TestContext.Current.CancellationToken)).AllOk();
    }
}
