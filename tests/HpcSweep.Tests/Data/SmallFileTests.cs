using HpcSweep.Data;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Data;

public sealed class SmallFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("1,2.5\n3,4\n", "1|2.5 / 3|4")]
    [InlineData("1;2,5\r\n3;4\r\n", "1|2.5 / 3|4")]
    [InlineData("# saved by NumPy\n1.0e+00 2.5e+00\n3.0e+00 4.0e+00\n", "1|2.5 / 3|4")]
    [InlineData("Contacts a day,,\n,,\n,1,2.5,\n,3,4,\n", "1|2.5 / 3|4")]
    [InlineData("Contacts in 2020\n1,2.5\n3,4\n", "1|2.5 / 3|4")]
    [InlineData("Contacts in the year 2020\n1 2.5\n3 4\n", "1|2.5 / 3|4")]
    [InlineData("Contacts\n,young,old\nyoung,1,2\nold,3,4\n", "|young|old / young|1|2 / old|3|4")]
    [InlineData("\"young\"\t\"old\"\n\"young\"\t1\t2\n\"old\"\t3\t4\n", "|young|old / young|1|2 / old|3|4")]
    [InlineData("\"[0,5)\",\"5+\"\n1,2\n3,4\n", "[0,5)|5+ / 1|2 / 3|4")]
    [InlineData("young,1\nold,2\n", "young|1 / old|2")]
    [InlineData("1,2,3\n", "1|2|3")]
    [InlineData("Population\nN\n1\n2\n", "N / 1 / 2")]
    public void Cells_come_as_a_rectangle(string text, string expected)
    {
        IReadOnlyList<DataCell[]> rows = DataFile.ReadCells(new(folder.Write("m.csv", text)));

        Assert.Equal(expected, string.Join(" / ", rows.Select(row => string.Join('|', row.Select(Show)))));

        static string Show(DataCell cell) => cell.Number is { } number ? $"{number}" : cell.Text;
    }

    [Fact]
    public void A_missing_column_lists_those_that_there_are()
    {
        string path = folder.Write("c.csv", "date,value\n1,2\n");
        using NamedTable table = DataFile.OpenTable(new(path), ["day", "value"]);

        var error = Assert.Throws<SweepException>(() => table.PositionOf("day"));

        Assert.Equal("there is no column 'day'", error.Diagnostics[0].Message);
        Assert.Equal("the columns are 'date', 'value'", error.Diagnostics[0].Hint);
    }

    [Fact]
    public void Too_many_cells_are_refused()
    {
        string row = string.Join(',', Enumerable.Repeat('1', 1000)) + "\n";
        string path = folder.Write("m.csv", string.Concat(Enumerable.Repeat(row, 1001)));

        Assert.Contains("1,000,000 cells", Assert.Throws<SweepException>(() => DataFile.ReadCells(new(path))).Message);
    }

    public void Dispose() => folder.Dispose();
}
