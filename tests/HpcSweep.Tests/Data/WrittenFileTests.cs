using System.IO.Compression;
using HpcSweep.Data;
using HpcSweep.Definition;
using HpcSweep.Tests.Definition;
using HpcSweep.Tests.Support;
using static HpcSweep.Tests.Definition.DataSweep;

namespace HpcSweep.Tests.Data;

/// <summary>The files in <c>Written</c>, which its scripts make with pandas, polars, DuckDB, openpyxl and R.</summary>
public sealed class WrittenFileTests : IDisposable
{
    private readonly DataSweep sweep = new();

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("pandas-version-2.parquet")]
    [InlineData("pandas-int96.parquet")]
    [InlineData("pandas-fastparquet.parquet")]
    [InlineData("pandas-periods.parquet")]
    [InlineData("polars.parquet")]
    [InlineData("duckdb-version-2.parquet")]
    [InlineData("r-arrow.parquet")]
    [InlineData("nanoparquet.parquet")]
    [InlineData("writexl.xlsx")]
    public void Dates_keep_their_day_and_durations_are_days(string file)
    {
        string Points(string where) =>
            PointsOf(sweep.Load("", CurveWith($"time = 'day', value = 'delay', where = {{ {where} }}", Written(file))));

        Assert.Equal("0:2 1:1.5", Points("region = 'North'"));
        Assert.Equal("0:2 2:0.25", Points("kept = true"));
    }

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("polars.parquet")]
    [InlineData("duckdb-version-2.parquet")]
    public void A_column_of_lists_is_in_the_way_only_if_it_is_used(string file)
    {
        string table = $"table.file = {Written(file)}\nparameters.delay = 0";
        using Sweep opened = sweep.Open("", table);

        ResultTable rows = opened.Run(null, TestContext.Current.CancellationToken).Rows;

        Assert.Equal([2, 1.5, 0.25], rows.GetNumbers("delay"));
        Assert.Equal("06:30:00 12:00:00 23:59:59", string.Join(' ', rows.GetTexts("clock")));
        Assert.Contains("column 'draws' has lists or records", sweep.Error("", $"{table}\nparameters.draws = 0"));
    }

    [Fact]
    public void Periods_of_a_week_are_not_taken_for_numbers() => Assert.Contains(
        "column 'week' has pandas' periods other than days",
        sweep.Error("", CurveWith("time = 'week', value = 'delay'", Written("pandas-periods.parquet"))));

    [Theory]
    [InlineData("pandas-matrix.parquet")]
    [InlineData("pandas-matrix.xlsx")]
    public void The_index_of_pandas_labels_the_rows(string file) => Assert.Equal(
        [12, 31],
        sweep.Parameters("", $"parameters.'x[age, age]'.file = {Written(file)}", "x_child_adult", "x_senior_child"));

    [Fact]
    public void An_index_of_numbers_is_not_taken_for_the_values() => Assert.Equal(
        [7, 9.5],
        sweep.Parameters("", $"parameters.'x[age]'.file = {Written("pandas-vector.parquet")}", "x_child", "x_senior"));

    [Theory]
    [InlineData("sheet = 'Northland', time = 'day', value = 'level'", "0:1.125 2:3")]
    [InlineData("sheet = 'southland', time = 'day', value = 'level'", "0:11.25 2:30")]
    [InlineData("sheet = 'Northland', time = 'day', value = 'delay'", "0:2 1:1.5 2:0.25")]
    [InlineData("sheet = 'Wide', where.region = 'South'", "0:4 1:5 2:6")]
    public void A_sheet_may_have_titles_footnotes_and_date_cells(string keys, string points) =>
        Assert.Equal(points, PointsOf(sweep.Load("", CurveWith(keys, Written("openpyxl.xlsx")))));

    [Theory]
    [InlineData("time = 'day', value = 'level'", "add sheet = \"Northland\"")]
    [InlineData("sheet = 'Nortland'", "did you mean 'Northland'")]
    [InlineData("sheet = 'Northland', time = 'day', value = 'remark'", "every value")]
    public void A_workbook_says_what_it_needs(string keys, string phrase) =>
        Assert.Contains(phrase, sweep.Error("", CurveWith(keys, Written("openpyxl.xlsx"))));

    [Fact]
    public void A_workbook_that_unpacks_beyond_the_limit_is_refused()
    {
        string path = sweep.Loading.Folder.PathOf("vast.xlsx");
        using (ZipArchive archive = ZipFile.Open(path, ZipArchiveMode.Create))
        {
            using Stream entry = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var megabyte = new byte[1 << 20];
            for (int i = 0; i <= Workbook.MaxUnpackedMegabytes; i++)
            {
                entry.Write(megabyte);
            }
        }

        Assert.Contains("larger than the limit", sweep.Error("", "table.file = 'vast.xlsx'"));
    }

    [Fact]
    public void A_page_with_no_header_is_not_read_from_the_next_column()
    {
        string table = $"table.file = {Written("nanoparquet-broken.parquet")}";

        var error = Assert.Throws<SweepException>(() => sweep.Open("", table));

        Assert.Contains("damaged in the column 'R0'", error.Message);
    }

    [Fact]
    public void Instants_with_no_zone_get_a_warning()
    {
        string path = sweep.Loading.Folder.PathOf("utc.parquet");
        ParquetTableTests.Write(path, "SELECT TIMESTAMPTZ '2020-03-01 00:00:00+06' AS seen, 1 AS x");

        SweepDefinition loaded = sweep.Load("", CurveWith("time = 'seen', value = 'x'", Sql.Quote(path)));

        Assert.Equal("1.75:1", PointsOf(loaded));
        Assert.Contains("names no time zone", Assert.Single(loaded.Diagnostics).Message);
    }

    public void Dispose() => sweep.Dispose();
}
