using HpcSweep.Tests.Definition;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Engine;

public sealed class LikelihoodTests
{
    private const double PoissonBySciPy = -19.372431078758275;

    // x is 40 exp(-k t).
    private const string Decay = """
        parameters = { k = 0.3, spread = 1 }
        initial.x = 40
        derivatives.x = "-k * x"
        time = { end = 7, tolerance = 1e-10 }
        [observations.seen]
        times = [1, 2.5, 4, 7]
        values = [31, 15, 0, 6]
        model = "x"

        """;

    private const string Poisson = Decay + "distribution = 'poisson'\n";

    // The expected values are sums of scipy.stats' logpdf and logpmf.
    [Theory]
    [InlineData("normal", "sd = 2.5", -20.41294794211092)]
    [InlineData("normal", "sd = '0.2 * x'", -21.333619555151152)]
    [InlineData("lognormal", "sdlog = 0.7", -19.920082273254124, "values=[31, 15, 0.5, 6]")]
    [InlineData("poisson", "", PoissonBySciPy)]
    [InlineData("negative_binomial", "size = 0.4", -14.0696541696614)]
    [InlineData("negative_binomial", "size = 30", -17.91229181863908)]
    [InlineData("negative_binomial", "size = 1e15", PoissonBySciPy)]
    [InlineData("binomial", "trials = 50", -20.681775007833014, "model=x / 50")]
    [InlineData("binomial", "trials = [31, 40, 10, 90]", -23.369877047013468, "model=x / 50")]
    public void A_log_likelihood_has_all_its_constants(string name, string key, double expected, string set = "model=x")
    {
        Outcome outcome = Outcome.Of($"{Decay}distribution = '{name}'\n{key}", $"observations.seen.{set}");

        outcome.AllOk().Expect("seen", expected, 1e-9);
    }

    [Theory]
    [InlineData("time.step=0.013")]
    [InlineData("time.method=rk4")]
    [InlineData("time.method=explicit")]
    [InlineData("time.method=stiff")]
    public void Any_lag_works_with_every_method_and_outputs_may_use_the_result(string method)
    {
        Outcome outcome = Outcome.Of(
            Poisson + "[grid]\nspread = [0, 0.1, 0.77, 1]\n[outputs]\ndeviance = '-2 * seen'",
            method,
            "observations.seen.model=lag(x, spread) * exp(-k * spread)");

        outcome.AllOk().Expect("deviance", -2 * PoissonBySciPy, 1e-9);
    }

    [Fact]
    public void A_long_dated_file_gives_each_label_its_counts_and_trials()
    {
        using var folder = new ScratchFolder();
        folder.Write("tests.csv", """
            date,age,place,positive,tested
            2020-03-01,old,here,9,9
            2020-03-02,old,here,1,2
            2020-03-02,young,here,0,3
            2020-03-03,young,here,NA,NA
            2020-03-03,young,there,5,5
            2020-03-04,young,here,2,2
            """);
        using Sweep sweep = Sweep.Load(folder.Write("fit.toml", """
            dimensions.age = ["young", "old"]
            time = { start = 2020-03-01, end = 2020-03-10 }
            [observations."seen[age]"]
            file = "tests.csv"
            where = { place = "here" }
            index = "age"
            time = "date"
            value = "positive"
            from = 2020-03-02
            model = "age * t / 10"
            distribution = "binomial"
            trials = "tested"
            """));

        var outcome = new Outcome(sweep.Run(cancellation: TestContext.Current.CancellationToken));
        outcome.Expect("seen_young", Math.Log(0.9 * 0.9 * 0.9 * 0.3 * 0.3), 1e-13);
        outcome.Expect("seen_old", Math.Log(2 * 0.2 * 0.8), 1e-13);
        Assert.Contains(sweep.Diagnostics, note => note.Message.Contains("1 empty or NA", StringComparison.Ordinal));
    }

    [Fact]
    public void Thousands_of_observations_force_no_steps()
    {
        double[] times = [.. Enumerable.Range(1, 3500).Select(i => i / 500.0)];
        Outcome outcome = Outcome.Of(
            Decay + "distribution = 'normal'\nsd = 1",
            $"observations.seen.times=[{string.Join(',', times)}]",
            $"observations.seen.values=[{string.Join(',', times.Select(t => 1 + (40 * Math.Exp(-0.3 * t))))}]");

        outcome.AllOk().Expect("seen", -3500 * 0.5 * (1 + Math.Log(2 * Math.PI)), 1e-9);
        Assert.True(outcome["step_used"][0] > 0.02);
    }

    [Fact]
    public void A_value_that_the_window_leaves_out_need_not_be_a_count()
    {
        Outcome outcome = Outcome.Of(
            Poisson + "from = 1\nto = 7",
            "observations.seen.times=[0.5, 1, 2.5, 4, 7, 9]",
            "observations.seen.values=[0.5, 31, 15, 0, 6, -3]");

        outcome.AllOk().Expect("seen", PoissonBySciPy, 1e-9);
    }

    [Fact]
    public void Rows_that_make_an_observation_impossible_are_counted()
    {
        Outcome outcome = Outcome.Of(Poisson + "[grid]\nspread = [1, 0, -1]", "observations.seen.model=spread * x");

        string warning = Assert.Single(outcome.Warnings);
        Assert.Contains("2 of 3 rows: the log-likelihood 'seen' is null", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_that_stops_before_the_last_observation_has_no_likelihood() =>
        Outcome.Of(Poisson + "[events.halt]\nwhen = 't >= 5'\nstop = true").Expect("seen", double.NaN, 0);

    [Theory]
    [InlineData("values = [1, -2]\ndistribution = 'poisson'", "-2", "cannot be negative")]
    [InlineData("values = [1, 2.5]\ndistribution = 'poisson'", "2.5", "whole number")]
    [InlineData("values = [1, 0]\ndistribution = 'lognormal'\nsdlog = 1", "0", "above zero")]
    [InlineData("values = [1, 2]\ndistribution = 'normal'\nsd = 0", "0", "above zero")]
    [InlineData("values = [1, 2]\ndistribution = 'negative_binomial'\nsize = -1", "-1", "above zero")]
    [InlineData("values = [1, 9]\ndistribution = 'binomial'\ntrials = 5", "9", "more than its 5 trials")]
    [InlineData("values = [1, 2]\ndistribution = 'poisson'\nsd = 3", "3", "has no 'sd'")]
    [InlineData("values = [1]\ndistribution = 'poisson'", "[1]", "one value for each time")]
    [InlineData("values = [1, 2]\ndistribution = 'poisson'\n[time]\nend = 8", "2]", "outside the run")]
    [InlineData("values = [1, 2]\ndistribution = 'poisson'\n[time]\nstart = 2", "1,", "from = 5")]
    public void A_mistake_is_pointed_at(string keys, string culprit, string phrase)
    {
        using var loading = new Loading();

        var errors = loading.Errors($"[observations.seen]\ntimes = [4, 9]\nmodel = 'lag(I, 3)'\n{keys}");

        Loading.AssertPointsAt(Assert.Single(errors), culprit, phrase);
    }

    [Theory]
    [InlineData("observations.seen.sd=1 - spread", "the sd of 'seen' is -1 where spread = 2")]
    [InlineData("time.end=14 * spread", "lie outside the run")]
    [InlineData("observations.seen.model=lag(x, spread)", "looks back to -1")]
    public void A_swept_mistake_names_its_row(string setting, string phrase)
    {
        string text = Decay + "distribution = 'normal'\nsd = 1\n[grid]\nspread = [0.25, 2]";

        SweepException failure = Assert.Throws<SweepException>(() => Outcome.Of(text, setting));

        Assert.Contains(phrase, failure.Message, StringComparison.Ordinal);
    }
}
