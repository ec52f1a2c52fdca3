namespace HpcSweep.Tests.Definition;

/// <summary>Vectors and matrices from files in the shapes in which populations and contacts are published.</summary>
public sealed class PublishedGroupTests : IDisposable
{
    private const string Row = "Area,Year,a0,a5,a10\nNorthland,2020,1,2,3\nSouthland,2020,7,8,9.5";
    private const string Column = "Area,age,n\nN,child,1\nN,adult,2\nN,senior,3\nS,senior,9.5\nS,child,7\nS,adult,8";

    private const string Contacts = """
        iso,setting,from,to,n
        A,home,10+,10+,22
        A,home,5 to 9,10+,12
        A,home,10+,5 to 9,21
        A,home,5 to 9,5 to 9,11
        A,work,10+,10+,4
        A,work,5 to 9,10+,2
        A,work,10+,5 to 9,3
        A,work,5 to 9,5 to 9,1
        """;

    private const string Stacked = "iso,from,X1,X2\nA,5-9,11,12\nA,10+,21,22\nB,5-9,1,2\nB,10+,3,4";

    private readonly DataSweep sweep = new();

    [Theory]
    [InlineData(Row, "where.Area = 'Southland', columns = { from = 'a0', to = 'a10' }")]
    [InlineData(Row, "where.Area = 'Southland', columns = ['a0', 'a5', 'a10']")]
    [InlineData("id,senior,child,adult\n5,9.5,7,8", "columns = { from = 'senior', to = 'adult' }")]
    [InlineData("Area,senior,child,adult\nN,1,2,3\nS,9.5,7,8", "where.Area = 'S'")]
    [InlineData("Census,2020\n\nage,n\nchild,7\nadult,8\nsenior,9.5", "column = 'n'")]
    [InlineData(Column, "where.Area = 'S'")]
    [InlineData(Column, "where.Area = 'S', column = 'n'")]
    [InlineData(Column, "where.Area = 'S', index = ['age']")]
    [InlineData("age,n\nchild,6 Mar 2020\nadult,7/3/20\nsenior,9.5", "index = 'age', date_format = 'd/m/y'")]
    [InlineData("age,n\nchild,2020-03-06\nadult,2020-03-07\nsenior,2020-03-08T12:00", "")]
    public void Keys_pick_a_vector(string data, string keys)
    {
        Assert.Equal([7, 8, 9.5], sweep.Parameters(data, Vector(keys), "x_child", "x_adult", "x_senior"));
        Assert.Empty(sweep.Remarks(data, Vector(keys)));
    }

    [Theory]
    [InlineData(Contacts, "where.setting = 'home', index = ['from', 'to'], column = 'n'")]
    [InlineData(Stacked, "where.iso = 'A'")]
    [InlineData(Stacked, "where.iso = 'A', columns = ['X1', 'X2']")]
    [InlineData(Stacked, "where.iso = 'A', columns = ['X1', 'X2'], index = 'from'")]
    public void Keys_pick_a_matrix(string data, string keys) =>
        Assert.Equal([11, 12, 21], sweep.Parameters(data, Matrix(keys), "x_1_1", "x_1_2", "x_2_1"));

    [Fact]
    public void A_long_file_may_have_three_dimensions()
    {
        const string Changes = """
            dimensions = { place = ['work', 'home'], band = ['5 to 9', '10+'] }
            parameters.'x[place, band, band]' = { file = 'data.csv', index = ['setting', 'from', 'to'], column = 'n' }
            """;

        Assert.Equal([2, 21], sweep.Parameters(Contacts, Changes, "x_work_5_to_9_10plus", "x_home_10plus_5_to_9"));
    }

    [Theory]
    [InlineData(Row, "", "add columns = { from = \"a0\", to = \"a10\" }, where = { Area = \"Northland\" }")]
    [InlineData(Row, "columns = ['a0', 'a5', 'a10']", "add where = { Area = \"Northland\" }")]
    [InlineData(Row, "columns = { from = 'Year', to = 'a10' }", "needs 3 different columns, but these are 4")]
    [InlineData(Column, "", "add index = [\"age\"], column = \"n\", where = { Area = \"N\" }")]
    [InlineData(Column, "index = 'age'", "column = \"n\"")]
    [InlineData(Column, "index = ['Area', 'age']", "must name 1 column")]
    [InlineData("age,n\nchild,1\nadult,2\nsenoir,3", "index = 'age'", "did you mean 'senoir'")]
    [InlineData("age,n\nchild,1\nadult,\nsenior,3", "index = 'age'", "data.csv:3:7: an empty cell")]
    public void A_vector_that_needs_keys_gets_them(string data, string keys, string phrase) =>
        Assert.Contains(phrase, sweep.Error(data, Vector(keys)));

    [Theory]
    [InlineData("", "add index = [\"from\", \"to\"], column = \"n\", where = { setting = \"home\" }")]
    [InlineData("index = ['from', 'to'], column = 'n'", "add where = { setting = \"home\" }")]
    [InlineData("index = ['from', 'to'], column = 'n', where.n = [11, 12, 21]", "has no row for band '2' and band")]
    public void A_matrix_that_needs_keys_gets_them(string keys, string phrase) =>
        Assert.Contains(phrase, sweep.Error(Contacts, Matrix(keys)));

    [Theory]
    [InlineData("age,n\n10-14,3\n5-9,2", "", "data.csv:3:1: warning: these bands are out of order")]
    [InlineData("id,age10,age5\nA,3,2", "columns = { from = 'age10', to = 'age5' }", "'age5' follows 'age10'")]
    [InlineData("age,n\n5-9,3\nTotal,3", "", "row of totals, but it is read like any other")]
    [InlineData("age,n\n5-9,3\n10+,4\nTotal,7", "", "these totals are passed over")]
    public void A_doubtful_vector_gets_a_warning(string data, string keys, string phrase) =>
        Assert.Contains(phrase, sweep.Remarks(data, Matrix(keys).Replace("band, band", "band")));

    [Fact]
    public void Totals_and_other_labels_are_not_taken_for_elements()
    {
        const string Margins = ",a,b,Total\na,11,12,23\nb,21,22,43\nTotal,32,34,66";
        const string Extra = "age,n\nchild,1\nadult,2\nsenior,3\ninfant,4";

        Assert.Equal([12, 22], sweep.Parameters(Margins, Matrix(""), "x_1_2", "x_2_2"));
        Assert.Contains("rows of data.csv for 'infant'", sweep.Remarks(Extra, Vector("index = 'age'")));
    }

    public void Dispose() => sweep.Dispose();

    private static string Vector(string keys) => $"parameters.'x[age]' = {{ file = 'data.csv', {keys} }}";

    private static string Matrix(string keys) =>
        $"dimensions.band = 2\nparameters.'x[band, band]' = {{ file = 'data.csv', {keys} }}";
}
