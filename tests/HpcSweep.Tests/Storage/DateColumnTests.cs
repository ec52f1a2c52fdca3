using HpcSweep.Storage;
using HpcSweep.Tests.Engine;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Storage;

/// <summary>What a sweep with an origin writes.</summary>
public sealed class DateColumnTests : IDisposable
{
    private const string Dated = """
        parameters = { from_day = 2020-02-29, k = 1 }
        initial.x = 0
        derivatives.x = "k * (t >= from_day)"
        time = { origin = 2020-02-28, start = -0.5, end = 2020-03-01 }
        grid = { from_day = [2020-02-28, 2020-02-29], k = [1] }
        outputs = { begun = "first_time(x > 0)", wait = "begun - from_day" }
        series.every = 0.5
        """;

    private readonly ScratchFolder folder = new();

    [Fact]
    public void The_series_has_the_day_of_each_time_in_memory_in_Parquet_and_in_CSV()
    {
        const string Days = "2020-02-27 2020-02-28 2020-02-28 2020-02-29 2020-02-29 2020-03-01";
        string series = Sql.Quote($"{Run()}/series/*.parquet");
        CommandRun.Succeeding("merge", folder.PathOf("out"), "--series", "--to", folder.PathOf("series.csv"));

        Assert.Equal($"{Days} {Days}", string.Join(' ', Outcome.Of(Dated).Series.GetTexts("date")));
        Assert.Equal("DATE", Sql.Rows($"SELECT typeof(date) FROM {series}")[0][0]);
        Assert.Equal(4, Sql.Number($"SELECT count(*) FROM {series} WHERE date = '2020-02-29'"));
        Assert.Equal(Days, string.Join(
            ' ', File.ReadLines(folder.PathOf("series.csv")).Skip(1).Take(6).Select(line => line.Split(',')[4])));
    }

    [Fact]
    public void A_time_past_the_calendar_has_no_date() => Assert.Null(
        Outcome.Of(Dated, "time.end=1e7", "series.every=9e6").Series.GetTexts("date")[^1]);

    [Fact]
    public void The_manifest_tells_times_from_lengths_of_time()
    {
        Manifest manifest = new ManifestFile(Path.Combine(Run(), "manifest.json")).Read();

        Assert.Equal(["from_day", "begun"], manifest.Columns.Where(x => x.Origin is not null).Select(x => x.Name));
    }

    [Fact]
    public void The_name_is_taken_only_where_there_is_an_origin()
    {
        const string Own = "initial.date = 0\nderivatives.date = 1\ntime.end = 1\nseries.every = 1";

        Assert.Equal(1, Outcome.Of(Own).Series.GetNumbers("date")[^1], 1e-9);
        Assert.Contains(
            "writes itself", Assert.Throws<SweepException>(() => Outcome.Of(Own, "time.origin=2020-01-01")).Message);
    }

    public void Dispose() => folder.Dispose();

    private string Run()
    {
        CommandRun.Succeeding("run", folder.Write("dated.toml", Dated), "--out", folder.PathOf("out"), "--no-plots");
        return folder.PathOf("out");
    }
}
