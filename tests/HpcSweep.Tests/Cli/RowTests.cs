using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;
using static HpcSweep.Tests.Storage.SweepFolder;

namespace HpcSweep.Tests.Cli;

public sealed class RowTests
{
    private const string Transfer = """
        parameters = { k = 1, dose = 1, until = 2 }
        initial = { x = "dose", y = 0 }
        derivatives = { x = "-k * x", y = "k * x" }
        time = { start = 1, end = "1 + until" }
        table.file = "patients.csv"
        grid.k = [1, 2, 3]
        outputs.left = "final(x)"
        plots.own = { kind = "line", x = "k", y = "left" }
        """;

    [Fact]
    public void A_row_keeps_its_number_and_its_bits_and_gains_a_series_of_all_states()
    {
        using var sweep = new SweepFolder(Transfer);
        sweep.Scratch.Write("patients.csv", "dose,patient\n1,a\n5,b\n");
        sweep.Run().Expect(0);
        string folder = sweep.Scratch.PathOf("one");

        CommandRun.Succeeding("run", sweep.File, "--row", "4", "--out", folder);

        Assert.Equal(
            Query($"FROM {sweep.Results} WHERE row = 4"), Sql.Rows($"FROM '{folder}/results/*.parquet'").Single());
        Assert.Equal(
            [1001L, 1.0, 3.0, true],
            Query($"""
                SELECT count(*), min(t), max(t), bool_and(abs(x - 5 * exp(2 - 2 * t)) + abs(x + y - 5) < 1e-5)
                FROM '{folder}/series/*.parquet' WHERE row = 4
                """));
        Assert.Equal(["trajectory.png"], Directory.GetFiles($"{folder}/plots", "*.png").Select(Path.GetFileName));
        Assert.Contains("1 of 1 row", CommandRun.Succeeding("status", folder).Out);
    }

    [Fact]
    public void A_sweeps_own_series_is_kept()
    {
        using var sweep = new SweepFolder();

        sweep.Run("--row", "75").Expect(0);

        Assert.Equal([5L, "high"], Query($"SELECT count(*), min(scenario) FROM {sweep.Series} WHERE row = 75"));
        Assert.Equal(10 * Math.Exp(-1), Sql.Number($"SELECT x FROM {sweep.Series} WHERE t = 2"), 1e-7);
        sweep.Run("--row", "76").Expect(2, "row: 75 there, 76 here");
        sweep.Run().Expect(2, "holds another sweep");
    }

    [Fact]
    public void A_closed_form_has_a_row_but_no_trajectory()
    {
        using var sweep = new SweepFolder("parameters.a = 1\ngrid.a = [1, 2]\noutputs.b = '3 * a'");

        Assert.Contains("no trajectory", sweep.Run("--row", "1").Expect(0).Out);
        Assert.Equal(6, Sql.Number($"SELECT b FROM {sweep.Results}"));
    }

    [Theory]
    [InlineData("from 0 to 99", "--row", "100")]
    [InlineData("no row -1", "--row", "-1")]
    [InlineData("--shard", "--row", "1", "--shard", "0/2")]
    [InlineData("--reuse", "--row", "1", "--reuse", "other")]
    public void What_makes_no_sense_is_refused(string phrase, params string[] options)
    {
        using var sweep = new SweepFolder();

        sweep.Run(options).Expect(2, phrase);
    }
}
