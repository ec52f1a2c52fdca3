using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Definition;

/// <summary>The <c>[table]</c>, as samplers and spreadsheets leave it.</summary>
public sealed class PublishedTableTests : IDisposable
{
    private const string Table = "table.file = 'data.csv'";
    private const string Draws = "lp__,R0\n-900,9\n-300,5\n# Adaptation terminated\n# Step size = 1\n-12,2\n-12,3";

    private readonly DataSweep sweep = new();

    [Theory]
    [InlineData("#   num_warmup = 2\n#   save_warmup = 1\n" + Draws)]
    [InlineData("#   num_warmup = 1000 (Default)\n#   save_warmup = true\n" + Draws)]
    [InlineData(Draws)]
    [InlineData("# warmup=3\n# save_warmup=1\n# thin=2\nlp__,R0\n-900,9\n-300,5\n-12,2\n-12,3")]
    public void The_warm_up_of_Stan_is_left_out(string data)
    {
        using Sweep opened = sweep.Open(data, Table);

        Assert.Equal([2, 3], RowsOf(opened).GetNumbers("R0"));
        Assert.Contains(opened.Diagnostics, note => note.Message.Contains("warm-up, 2 rows"));
    }

    [Theory]
    [InlineData("#   num_warmup = 1\n#   save_warmup = 0 (Default)\nlp__,R0\n-12,2\n-12,3")]
    [InlineData("#   num_warmup = 1\n#   save_warmup = 1\n#   algorithm = fixed_param\nlp__,R0\n0,2\n0,3")]
    public void Draws_with_no_warm_up_are_all_kept(string data)
    {
        using Sweep opened = sweep.Open(data, Table);

        Assert.Equal(2, opened.RowCount);
    }

    [Fact]
    public void Where_picks_rows_and_dates_become_days_unless_they_are_carried()
    {
        const string Data = "chain,R0,seen,status,scenario\n1,1/3/20,2020-03-01,a,x\n2,13/3/20,,b,y\n3,2,,c,z";
        using Sweep opened = sweep.Open(Data, $"{Table}\ntable.where.chain = [1, 3]");

        ResultTable rows = RowsOf(opened);

        Assert.Equal([2, 2], rows.GetNumbers("R0"));
        Assert.Equal("2020-03-01", rows.GetTexts("seen")[0]);
        Assert.Equal("a c", string.Join(' ', rows.GetTexts("table_status")));
        Assert.Equal("x z", string.Join(' ', rows.GetTexts("table_scenario")));
        Assert.Equal("ok", rows.GetTexts("status")[0]);
    }

    [Theory]
    [InlineData("R0,gama\n2,0.1", "to set the parameter 'gamma'")]
    [InlineData("R_0,gamma\n2,0.1", "to set the parameter 'R0'")]
    [InlineData("R0,γ (per day)\n2,0.1", "to set the parameter 'gamma'")]
    [InlineData("id,R0\na,2\nTotal,5\nb,3", "data.csv:3:1: warning: this looks like a row of totals")]
    [InlineData("id,R0\na,2\nb,3\n,5", "data.csv:4:1: warning: this looks like a row of totals")]
    [InlineData("R0,gamma\n2,0.1\n3,0.2\n4,0.3\n9,0.6", "data.csv:5:1: warning: this looks like a row of totals")]
    public void A_doubtful_table_gets_a_warning(string data, string phrase)
    {
        using Sweep opened = sweep.Open(data, Table);

        Assert.Contains(phrase, Assert.Single(opened.Diagnostics, x => x.Severity == Severity.Warning).ToString());
    }

    [Theory]
    [InlineData("gamma,R1,id,chain,beta_raw\n0.1,1,1,1,1")]
    [InlineData("R0\n0\n1\n2\n3")]
    [InlineData("R0,gamma,gamma2\n2,0.1,1")]
    public void An_ordinary_table_gets_none(string data)
    {
        using Sweep opened = sweep.Open(data, Table);

        Assert.DoesNotContain(opened.Diagnostics, x => x.Severity == Severity.Warning);
    }

    [Theory]
    [InlineData]
    [InlineData("--row", "0")]
    public void A_quiet_run_still_warns(params string[] options)
    {
        sweep.Open("id,R0,gama\na,2,1\nTotal,2,1", Table).Dispose();
        ScratchFolder folder = sweep.Loading.Folder;
        string[] run = ["run", folder.PathOf("sweep.toml"), "--out", folder.PathOf("out"), "--quiet", "--no-plots"];

        CommandRun.Of([.. run, .. options]).Expect(0, "row of totals", "'gamma'");
    }

    public void Dispose() => sweep.Dispose();

    private static ResultTable RowsOf(Sweep opened) => opened.Run(null, TestContext.Current.CancellationToken).Rows;
}
