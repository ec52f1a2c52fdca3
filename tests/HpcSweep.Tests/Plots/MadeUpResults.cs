using HpcSweep.Definition.Plots;
using HpcSweep.Plots.Charts;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;

namespace HpcSweep.Tests.Plots;

/// <summary>Results that are formulas of their row, so that tests know every value and need no files.</summary>
internal sealed class MadeUpResults
{
    private const int BatchRows = 1000;

    private readonly List<PlotColumn> columns = [];
    private readonly Dictionary<string, Func<Row, double>> formulas = [];
    private readonly List<PlotColumn> dimensions = [];

    public DateTime? Origin { get; init; }

    public PlotSource Source => new("A title", columns, Read) { Origin = Origin };

    public MadeUpResults Scenarios(params string[] names) =>
        Dimension(new("scenario", PlotRole.Scenario) { Labels = names, Count = names.Length }, index => index);

    public MadeUpResults Sets(int count) =>
        Dimension(new PlotColumn(PlotSource.SetNumber, PlotRole.Set) { Count = count }, index => index + 1);

    /// <summary>An axis from 0 to 1.</summary>
    public MadeUpResults Axis(string name, int count) =>
        Dimension(new PlotColumn(name, PlotRole.GridAxis) { Count = count }, index => index / (count - 1.0));

    /// <summary>An axis of the powers of ten from 1.</summary>
    public MadeUpResults LogAxis(string name, int count) => Dimension(
        new PlotColumn(name, PlotRole.GridAxis) { Count = count, IsLogarithmic = true }, index => Math.Pow(10, index));

    /// <summary>The times 0, 1, ... Call it after the other dimensions.</summary>
    public MadeUpResults Times(int count) =>
        Dimension(new PlotColumn("t", PlotRole.Time) { Count = count }, index => index);

    public MadeUpResults Output(string name, Func<Row, double> formula) => With(new(name, PlotRole.Output), formula);

    public MadeUpResults Series(string name, Func<Row, double> formula) => With(new(name, PlotRole.Series), formula);

    public MadeUpResults Drawn(string name, Func<Row, double> formula) =>
        With(new(name, PlotRole.SetParameter), formula);

    /// <summary>A threshold whose status is <paramref name="failure"/> where it is null.</summary>
    public MadeUpResults Threshold(string name, Func<Row, double> formula, string failure = "never") =>
        With(new(name, PlotRole.Threshold) { Varies = "r" }, formula)
            .With(
                new($"{name}_status", PlotRole.Bookkeeping) { Labels = ["found", failure] },
                row => double.IsNaN(row[name]) ? 1 : 0);

    public MadeUpResults With(PlotColumn column, Func<Row, double> formula)
    {
        columns.Add(column);
        formulas[column.Name] = formula;
        return this;
    }

    public static PlotSettings Plot(string x, string y = "", string z = "") => new()
    {
        Name = "plot",
        X = [x],
        Y = y.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        Z = z.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    };

    public Figure Draw(PlotSettings plot) =>
        new FigureMaker(Source, (_, failure) => Assert.Fail(failure.ToString()), default).Make([plot]).Single();

    private MadeUpResults Dimension(PlotColumn column, Func<long, double> valueAt)
    {
        dimensions.Add(column);
        IEnumerable<PlotColumn> faster = dimensions.Skip(dimensions.Count);
        var stride = new Lazy<long>(() => PointsOf(faster));
        return With(column, row => valueAt(row.Point / stride.Value % column.Count));
    }

    private static long PointsOf(IEnumerable<PlotColumn> product) =>
        product.Aggregate(1L, (size, each) => size * each.Count);

    private IEnumerable<Batch> Read(bool isSeries, IReadOnlyList<string> names)
    {
        long times = PointsOf(dimensions.Where(column => column.IsInSeries));
        long stride = isSeries ? 1 : times;
        foreach (int[] chunk in Enumerable.Range(0, (int)(PointsOf(dimensions) / stride)).Chunk(BatchRows))
        {
            double ValueOf(string name, long point) => name == Batch.Row ? point / times : new Row(this, point)[name];
            double[] ValuesOf(string name) => [.. chunk.Select(index => ValueOf(name, index * stride))];
            yield return new Batch(chunk.Length, names.ToDictionary(name => name, ValuesOf));
        }
    }

    internal readonly record struct Row(MadeUpResults Results, long Point)
    {
        public double Set => this[PlotSource.SetNumber];

        public double this[string column] => Results.formulas[column](this);
    }
}
