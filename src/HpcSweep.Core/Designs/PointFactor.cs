namespace HpcSweep.Designs;

/// <summary>Parameter sets that a caller holds in memory: an array of values for each parameter.</summary>
internal sealed class PointFactor : IDesignFactor
{
    private readonly IReadOnlyList<double[]> columns;
    private readonly Extremes[] extremes;

    /// <exception cref="SweepException">A value is not finite.</exception>
    public PointFactor(IReadOnlyList<string> parameters, IReadOnlyList<double[]> columns)
    {
        Parameters = parameters;
        this.columns = columns;
        extremes = [.. columns.Select(_ => new Extremes())];
        foreach ((int i, double[] column) in columns.Index())
        {
            RequireFinite(parameters[i], column);
            extremes[i].Add(0, column);
        }
    }

    public IReadOnlyList<string> Parameters { get; }

    public long LevelCount => columns[0].Length;

    public void Read(int parameter, long firstLevel, Span<double> values) =>
        columns[parameter].AsSpan((int)firstLevel, values.Length).CopyTo(values);

    public IReadOnlyList<long> ExtremeLevels() =>
        [.. extremes.SelectMany(column => new[] { column.LowestLevel, column.HighestLevel })];

    public (double Least, double Greatest) RangeOf(int parameter) =>
        (columns[parameter][extremes[parameter].LowestLevel], columns[parameter][extremes[parameter].HighestLevel]);

    private static void RequireFinite(string parameter, double[] column)
    {
        if (Array.FindIndex(column, value => !double.IsFinite(value)) is >= 0 and int row)
        {
            throw new SweepException(Diagnostic.Error(
                $"'{parameter}' is {(double.IsNaN(column[row]) ? "missing" : "infinite")} in row {row} of the points, "
                + "counting from 0",
                hint: "every input needs a finite number in every row"));
        }
    }
}
