using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Execution;

public sealed class WarningTests
{
    // x = 1 / (1 - r t) is infinite at t = 1 / r, which comes before the end for the last two rates.
    private const string BlowUp = """
        [parameters]
        r = 0
        dose = 0
        [initial]
        x = 1
        alarmed = 0
        [derivatives]
        x = "r * x^2"
        [events.alarm]
        when = "x < 0.5"
        set = { alarmed = 1 }
        [time]
        end = 1
        step = 0.01
        [grid]
        r = [0.1, 0.2, 5, 6]
        [outputs]
        last = "final(x)"
        fall = "first_time(x < 0)"
        """;

    [Fact]
    public void Diverged_rows_are_counted_with_an_example_and_a_remedy_and_the_run_succeeds()
    {
        using var sweep = new SweepFolder(BlowUp);

        CommandRun run = sweep.Run().Expect(0, "2 of 4 rows diverged", "row 2 (r = 5)", "grows without bound");

        Assert.Contains("Status: ok 2, diverged 2", run.Out);
        Assert.Contains("Nulls: last 2, fall 4", run.Out);
    }

    [Fact]
    public void What_holds_in_no_row_is_reported_only_once_every_shard_is_in()
    {
        using var sweep = new SweepFolder(BlowUp);
        string[] warnings = ["event 'alarm' fired in no row", "output 'fall' is null in every row", "row 2 (r = 5)"];

        string firstShard = sweep.Run("--part-rows", "1", "--shard", "0/2").Expect(0).Error;
        Assert.DoesNotContain("no row", firstShard);
        Assert.DoesNotContain("every row", firstShard);

        sweep.Run("--quiet").Expect(0, warnings);
        CommandRun.Of("status", sweep.Out).Expect(0, warnings);
    }

    [Fact]
    public void A_threshold_that_is_never_met_is_reported_and_one_that_is_met_somewhere_is_not()
    {
        using var sweep = new SweepFolder("""
            [parameters]
            a = 0
            b = 0
            [grid]
            a = [0, 1]
            [thresholds]
            hopeless = { vary = "b", from = 0, to = 1, goal = "a + b > 5" }
            partly = { vary = "b", from = 0, to = 1, goal = "a + b > 1.5" }
            """);

        Assert.DoesNotContain("partly", sweep.Run().Expect(0, "threshold 'hopeless' is 'never' in every row").Error);
    }

    [Fact]
    public void A_step_that_is_too_large_draws_a_warning_from_the_first_shard_alone()
    {
        using var sweep = new SweepFolder();

        sweep.Run("--set", "time.step=0.5", "--shard", "0/2").Expect(0, "warning", "step");
        Assert.DoesNotContain("warning", sweep.Run("--set", "time.step=0.5", "--shard", "1/2").Expect(0).Error);
        Assert.DoesNotContain("warning", sweep.Run("--overwrite").Expect(0).Error);
    }
}
