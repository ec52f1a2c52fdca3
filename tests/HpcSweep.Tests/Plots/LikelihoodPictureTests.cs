using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Plots;

public sealed class LikelihoodPictureTests
{
    // A straight line with known sd. Its slope is 1.96 with the standard error 1 / sqrt(5), and its level is 0.1.
    private const string Line = """
        parameters = { slope = 1, level = 0 }
        initial.x = "level"
        derivatives.x = "slope"
        time.end = 4
        optimum = { maximize = "seen", vary.level = { from = -20, to = 20 } }
        grid.slope = { from = 0.46, to = 3.46, step = 0.25 }
        [observations.seen]
        times = [1, 2, 3, 4]
        values = [2, 4.2, 5.8, 8]
        model = "x"
        distribution = "normal"
        sd = 1

        """;

    [Fact]
    public void Shards_leave_a_folder_that_is_enough_to_draw_the_fit_and_the_profile()
    {
        using var sweep = new SweepFolder(Line);
        string curves = sweep.PathOf("observed-and-fitted.parquet");
        sweep.Run("--part-rows", "4", "--shard", "1/2").Expect(0);
        Assert.False(File.Exists(curves));
        sweep.Run("--part-rows", "4", "--shard", "0/2").Expect(0);
        File.Delete(sweep.File);

        string printed = CommandRun.Succeeding("plot", sweep.Out).Out;

        Assert.Contains("95% interval of slope: 1.083 to 2.837.", printed, StringComparison.Ordinal);
        Assert.All(
            ["observed-and-fitted", "profile-likelihood", "level"],
            name => Assert.True(File.Exists(sweep.PathOf($"plots/{name}.png")), name));
        Assert.Equal(
            [[6L, 2.0, 2.06], [6L, 4.2, 4.02], [6L, 5.8, 5.98], [6L, 8.0, 7.94]],
            Sql.Rows($"SELECT row, observed, round(model, 3) FROM {Sql.Quote(curves)}"));
    }

    [Theory]
    [InlineData("time.method=auto")]
    [InlineData("time.method=rk4")]
    [InlineData("time.step=0.5")]
    public void The_stored_points_add_up_to_the_best_row_of_each_scenario(string method)
    {
        using var sweep = new SweepFolder(Line + "[scenarios]\nlow = { level = -1 }\nhigh = { level = 2 }");
        sweep.Write(File.ReadAllText(sweep.File).Replace("optimum =", "#", StringComparison.Ordinal));
        sweep.Run("--set", method).Expect(0);

        Assert.Equal(
            Sql.Rows($"SELECT scenario::TEXT, round(max(seen), 9) FROM {sweep.Results} GROUP BY 1 ORDER BY 1"),
            Sql.Rows($"""
                SELECT scenario, round(sum(log_likelihood), 9)
                FROM {Sql.Quote(sweep.PathOf("observed-and-fitted.parquet"))} GROUP BY 1 ORDER BY 1
                """));
    }

    [Theory]
    [InlineData("grid.slope=[1.46, 1.96, 2.46, 2.96]", "up to 2.837, with no lower end")]
    [InlineData("grid.slope=[0, 2, 4]", "the grid needs more values around 2")]
    [InlineData("optimum.maximize=seen - level^2", null)]
    [InlineData("observations.seen.from=slope", null)]
    public void No_interval_is_claimed_that_the_rows_do_not_show(string setting, string? phrase)
    {
        using var sweep = new SweepFolder(Line + "[plots.level]\nx = 'slope'\ny = 'level'");

        string printed = CommandRun.Succeeding("run", sweep.File, "--out", sweep.Out, "--set", setting).Out;

        Assert.Equal(phrase is not null, printed.Contains(phrase ?? "95%", StringComparison.Ordinal));
    }

    [Fact]
    public void Resuming_and_reusing_give_the_rows_and_the_curves_of_a_whole_run()
    {
        using var whole = new SweepFolder(Line);
        using var other = new SweepFolder(Line);
        string coarse = other.Scratch.PathOf("coarse");
        whole.Run("--part-rows", "4").Expect(0);
        CommandRun.Succeeding("run", other.File, "--out", coarse, "--no-plots", "--set", "grid.slope=[0.96, 1.96]");

        other.Run("--part-rows", "4", "--shard", "0/3").Expect(0);
        Assert.Contains("1 reused", other.Run("--reuse", coarse).Expect(0).Out, StringComparison.Ordinal);

        Assert.Equal(Sql.Rows($"FROM {whole.Results}"), Sql.Rows($"FROM {other.Results}"));
        Assert.Equal(
            File.ReadAllBytes(whole.PathOf("observed-and-fitted.parquet")),
            File.ReadAllBytes(other.PathOf("observed-and-fitted.parquet")));
    }

    [Fact]
    public void One_row_is_drawn_at_its_optimum()
    {
        using var sweep = new SweepFolder(Line);
        sweep.Run("--row", "2").Expect(0);

        Assert.Equal([2.6], SweepFolder.Query($"SELECT round(x, 3) FROM {sweep.Series} WHERE t = 0"));
        Assert.Equal(
            [2L, 3.56],
            SweepFolder.Query($"SELECT row, round(model, 3) FROM '{sweep.PathOf("observed-and-fitted.parquet")}'"));
    }
}
