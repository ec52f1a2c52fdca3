using HpcSweep.Tests.Support;
using static HpcSweep.Tests.Storage.SweepFolder;

namespace HpcSweep.Tests.Storage;

public sealed class MergeTests : IDisposable
{
    private readonly SweepFolder sweep = new();

    public void Dispose() => sweep.Dispose();

    [Theory]
    [InlineData("all.parquet", false, 100L)]
    [InlineData("all.parquet", true, 500L)]
    [InlineData("new folder/all.CSV", false, 100L)]
    [InlineData("all.csv", true, 500L)]
    public void A_merged_file_has_every_digit_of_every_row_in_order(string name, bool isSeries, long rows)
    {
        sweep.RunInParts();
        File.Delete(sweep.File);
        string target = sweep.Scratch.PathOf(name);

        CommandRun.Succeeding(["merge", sweep.Out, "--to", target, .. isSeries ? ["--series"] : (string[])[]]);

        Assert.Equal(
            [rows, true],
            Query($"""
                SELECT count(*), bool_and(merged IS NOT DISTINCT FROM parts)
                FROM '{target}' merged POSITIONAL JOIN {(isSeries ? sweep.Series : sweep.Results)} parts
                """));
    }

    [Fact]
    public void Text_in_a_csv_stays_text_in_a_spreadsheet()
    {
        sweep.Scratch.Write("table.csv", "a,=note\n-1,=1+1\n-2,@home\n-3,\"one, \"\"two\"\"\"\n-4,plain\n");
        sweep.Write("[parameters]\na = 0\n[table]\nfile = 'table.csv'\n[outputs]\nb = 'a / 2'");
        sweep.Run().Expect(0);
        string target = sweep.Scratch.PathOf("all.csv");

        CommandRun.Succeeding("merge", sweep.Out, "--to", target);

        Assert.Equal(
            [
                "row,a,'=note,b,status",
                "0,-1,'=1+1,-0.5,ok",
                "1,-2,'@home,-1,ok",
                "2,-3,\"one, \"\"two\"\"\",-1.5,ok",
                "3,-4,plain,-2,ok",
            ],
            File.ReadAllLines(target));
    }

    [Fact]
    public void An_incomplete_run_is_refused_and_the_target_is_left_alone()
    {
        sweep.RunInParts("--shard", "0/2");
        string target = sweep.Scratch.Write("all.csv", "earlier");

        CommandRun.Of("merge", sweep.Out, "--to", target).Expect(1, "50 of 100 rows");

        Assert.Equal("earlier", File.ReadAllText(target));
    }

    [Theory]
    [InlineData("all.xlsx", ".parquet or .csv")]
    [InlineData("results/all.parquet", "every row twice")]
    public void A_target_that_will_not_do_is_refused(string name, string phrase)
    {
        sweep.RunInParts();

        CommandRun.Of("merge", sweep.Out, "--to", sweep.PathOf(name)).Expect(2, phrase);
    }
}
