using CsCheck;
using HpcSweep.Definition;
using HpcSweep.Designs;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Designs;

public sealed class DesignTests
{
    [Fact]
    public void A_sweep_of_nothing_has_one_row()
    {
        using Design design = Design.Create(new SweepDefinition());

        Assert.Equal(1, design.RowCount);
        Assert.Equal([0], design.ProbeRows(8));
    }

    [Fact]
    public void Any_range_of_rows_is_that_of_nested_loops_over_scenarios_table_samples_and_axes()
    {
        using var folder = new ScratchFolder();
        SampleSettings sample = Sampling.UnitCube(SampleMethod.Lhs, 4, 1);
        using Design design = Design.Create(new SweepDefinition
        {
            Scenarios = Scenarios(2),
            Table = new TableSource(new(folder.Write("t.csv", "id,p\nA,10\nB,20\nC,30\n")), ["p"], ["id"]),
            Sample = sample,
            Grid = [Axis("x", 5), Axis("y", 1), Axis("z", 3)],
        });
        var expected = (
            from scenario in Enumerable.Range(0, 2)
            from entry in new[] { (Id: "A", P: 10.0), (Id: "B", P: 20.0), (Id: "C", P: 30.0) }
            from u in Sampling.Draw(sample)[0]
            from x in Enumerable.Range(0, 5)
            from z in Enumerable.Range(0, 3)
            select (Scenario: scenario, entry.Id, Values: new[] { entry.P, u, x, 0, z })).ToArray();

        Assert.Equal(["p", "u0", "x", "y", "z"], design.SweptNames);
        Assert.Equal(expected.Length, design.RowCount);
        Gen.Select(Gen.Int[0, expected.Length], Gen.Int[0, expected.Length]).Sample((from, to) =>
        {
            (int first, int count) = (Math.Min(from, to), Math.Abs(to - from));
            var wanted = expected[first..(first + count)];
            DesignRows rows = design.Rows(first, count);

            Assert.Equal(wanted.Select(row => row.Scenario), rows.Scenarios);
            Assert.Equal(wanted.Select(row => row.Id), (string?[])design.ReadCarried(0, first, count));
            Assert.All(rows.Swept, (column, i) => Assert.Equal(wanted.Select(row => row.Values[i]), column));
        });
    }

    [Theory]
    [InlineData(1000)]
    [InlineData((1 << 20) - 50)]
    [InlineData(999_999_999_900)]
    public void A_long_axis_is_right_at_any_place(long first)
    {
        using Design design = Design.Create(new SweepDefinition { Grid = [Axis("x", 1_000_000_000_000)] });

        Assert.Equal(Enumerable.Range(0, 100).Select(i => (double)(first + i)), design.Rows(first, 100).Swept[0]);
    }

    [Fact]
    public void Filling_rows_again_allocates_nothing()
    {
        using Design design = Design.Create(new SweepDefinition
        {
            Sample = Sampling.UnitCube(SampleMethod.Sobol, 64, 2),
            Grid = [Axis("x", 7), Axis("y", 11)],
        });
        DesignRows rows = design.Rows(0, 1000);
        long before = GC.GetAllocatedBytesForCurrentThread();

        design.Fill(rows, 1000, 1000);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_row_count_that_would_overflow_is_refused()
    {
        var sweep = new SweepDefinition { Grid = [Axis("x", 1L << 32), Axis("y", 1L << 32)] };

        Assert.Contains("the limit is 1e15", Assert.Throws<SweepException>(() => Design.Create(sweep)).Message);
    }

    [Fact]
    public void Probes_hold_every_scenario_the_extremes_and_rows_between()
    {
        using var folder = new ScratchFolder();
        using Design design = Design.Create(new SweepDefinition
        {
            Scenarios = Scenarios(3),
            Table = new TableSource(new(folder.Write("t.csv", "p\n5\n-9\n6\n99\n7\n")), ["p"], []),
            Grid = [Axis("x", 5000), Axis("y", 100)],
        });

        DesignRows probes = design.Probes(16);

        var rows = Enumerable.Range(0, probes.Count)
            .Select(i => (probes.Scenarios[i], probes.Swept[0][i], probes.Swept[1][i], probes.Swept[2][i]))
            .ToHashSet();
        Assert.Equal(16, rows.Count);
        Assert.All([0, 1, 2], scenario => Assert.Contains((scenario, -9, 0, 0), rows));
        Assert.All([0, 1, 2], scenario => Assert.Contains((scenario, 99, 4999, 99), rows));
        Assert.Contains(probes.Swept[1], x => x is > 0 and < 4999);
        Assert.Equal([0, 1, 2], design.Probes(1).Scenarios);
    }

    [Fact]
    public void A_table_that_overflows_to_disk_gives_back_any_range()
    {
        const int Rows = 20_000;
        using var store = new TableStore(numberColumns: 1, textColumns: 1, memoryLimit: 100_000);
        for (int row = 0; row < Rows; row++)
        {
            store.SetNumber(0, row / 4.0);
            store.SetText(0, Label(row), isMissing: Label(row) is null);
            store.EndRow();
        }

        store.EndPage();

        Parallel.ForEach([0, 4095, 4096, 9000, Rows - 5000], first =>
        {
            var numbers = new double[5000];
            var labels = new string?[5000];
            store.ReadNumbers(0, first, numbers);
            store.ReadTexts(0, first, labels);

            Assert.Equal(Enumerable.Range(first, 5000).Select(row => row / 4.0), numbers);
            Assert.Equal(Enumerable.Range(first, 5000).Select(Label), labels);
        });

        static string? Label(int row) => (row % 3) switch { 0 => null, 1 => "", _ => $"é{row}" };
    }

    private static GridAxis Axis(string name, long count) => new(name, count, index => index, IsLogarithmic: false);

    private static Scenario[] Scenarios(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new Scenario($"s{i}", []))];
}
