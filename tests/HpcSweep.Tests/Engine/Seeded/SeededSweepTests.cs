namespace HpcSweep.Tests.Engine.Seeded;

/// <summary>
/// Holds whole sweeps to plain solutions. <c>HPCSWEEP_TEST_ROWS=40000</c> makes each longer, and
/// <c>HPCSWEEP_TEST_SEED</c> gives it other rows.
/// </summary>
public sealed class SeededSweepTests
{
    private const double TenTolerances = 1e-5;
    private const int MostLanes = 8;

    private static readonly int Rows =
        int.TryParse(Environment.GetEnvironmentVariable("HPCSWEEP_TEST_ROWS"), out int rows) ? rows : 200;

    private static readonly int Seed =
        int.TryParse(Environment.GetEnvironmentVariable("HPCSWEEP_TEST_SEED"), out int seed) ? seed : 26;

    public static TheoryData<string> Names => [.. Families.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void No_ok_row_is_ten_tolerances_out_and_nearly_all_are_ok(string name)
    {
        Family family = Families.All[name];
        string text = family.Text(Rows / MostLanes * MostLanes, Seed);
        (double[] Last, double[] Top)? plain = null;

        foreach (string method in (string[])["auto", "stiff"])
        {
            Outcome outcome = Outcome.Of(text, $"time.method={method}");
            double[][] parameters = [.. family.Ranges.Select(range => outcome[range.Name])];
            (double[] last, double[] top) = plain ??= family.Solve(parameters);

            double[] errors = [.. Errors(outcome["last"], last).Zip(Errors(outcome["top"], top), Math.Max)];
            int[] trusted = [.. outcome.Status.Index().Where(row => row.Item == "ok").Select(row => row.Index)];
            int worst = trusted.MaxBy(row => errors[row]);
            string summary = $"{name}, {method}: {trusted.Length} of {errors.Length} rows are ok, and "
                + $"{trusted.Count(row => errors[row] > TenTolerances / 10)} of those miss the tolerance; the worst is "
                + $"{errors[worst]:0.0e0} out, at {string.Join(", ", parameters.Select(column => column[worst]))}";
            TestContext.Current.TestOutputHelper!.WriteLine(summary);
            Assert.True(errors[worst] <= TenTolerances && trusted.Length >= 0.99 * errors.Length, summary);
        }
    }

    private static IEnumerable<double> Errors(double[] values, double[] truths) =>
        values.Zip(truths, (value, truth) => Math.Abs((value / truth) - 1));
}
