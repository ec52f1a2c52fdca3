using HpcSweep.Definition;
using HpcSweep.Definition.Plots;
using HpcSweep.Designs;
using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>One row of a sweep, run alone with a series and with plots of that in place of the sweep's own.</summary>
internal sealed class SingleRow : IDisposable
{
    private const int Intervals = 1000;
    private const int FewestIntervals = 10;
    private const int MostValuesOfBands = 20_000_000;
    private const int MostMixedLines = 10;
    private const int MostLinesInPlot = 20;

    private readonly SweepDefinition traced;
    private readonly Design design;
    private readonly long row;

    /// <exception cref="SweepException">The sweep has mistakes, or has no such row.</exception>
    public SingleRow(string path, IReadOnlyList<string> overrides, long row)
    {
        this.row = row;
        SweepDefinition loaded = SweepLoader.Load(path, overrides);
        design = Design.Create(loaded);
        SweepDefinition? withSeries = loaded is { Series: null, Time: not null, States.Count: > 0 }
            ? SweepLoader.Load(path, [.. overrides, SeriesOfAllStates(loaded, design.Runs?.RowCount ?? 1)])
            : null;
        Definition = design.WithRemarks(loaded);
        traced = withSeries ?? Definition;
        if (row < 0 || row >= design.RowCount)
        {
            design.Dispose();
            throw new SweepException(Diagnostic.Error(
                $"the sweep has no row {row}: its rows are numbered from 0 to {design.RowCount - 1}"));
        }
    }

    /// <summary>The sweep as it was written.</summary>
    public SweepDefinition Definition { get; }

    public RunSummary RunInto(string folder, RunOptions options, CancellationToken cancellation)
    {
        ISweepEngine engine = Compile(traced, options);
        OrderedDictionary<string, string> settings = new(traced.Resolved) { ["row"] = $"{row}" };
        SweepDefinition alone = traced with
        {
            Resolved = settings,
            Hash = ResolvedSweep.HashOf(settings),
            Plots = [.. PlotsOf(traced.Series?.Columns.Select(column => column.Name) ?? [])],
        };
        var job = new SweepJob(alone, design, engine, Numerics.Fingerprint, row, cancellation)
        {
            CreateSolver = ReferenceEquals(traced, Definition)
                ? engine.CreateSolver
                : () => new TracingSolver(Compile(Definition, options), engine),
        };
        return new SweepRunner(job, options, cancellation).RunInto(new ResultFolder(folder));
    }

    public void Dispose() => design.Dispose();

    private static string SeriesOfAllStates(SweepDefinition sweep, long runs)
    {
        // The bands of very many runs get fewer times, to spare memory.
        long intervals = Math.Clamp(MostValuesOfBands / runs / sweep.States.Count, FewestIntervals, Intervals);
        string Time(string key) => sweep.Resolved.GetValueOrDefault($"time.{key}", "0");

        return $"series.every=(({Time("end")}) - ({Time("start")})) / {intervals}";
    }

    private ISweepEngine Compile(SweepDefinition sweep, RunOptions options) => SweepEngine.Compile(
        sweep, design.SweptNames, options.Lanes ?? SweepEngine.BestLanes(sweep, rows: 1), runs: design.Runs);

    // Columns too many for one picture are divided by their groups, such as the ages of I.
    private IEnumerable<PlotSettings> PlotsOf(IEnumerable<string> columns) =>
        from column in columns
        group column by columns.Skip(MostMixedLines).Any() ? GroupOf(column) : "" into set
        from lines in set.Chunk(MostLinesInPlot)
        select new PlotSettings
        {
            Name = set.Key.Length > 0 ? $"trajectory-{set.Key}" : "trajectory",
            Kind = Definition.Statistics is null ? PlotKind.Line : PlotKind.Bands,
            X = ["t"],
            Y = lines,
            YAxis = new PlotAxis(set.Key.Length > 0 ? set.Key : null),
            Title = Definition.Title is string title ? $"{title}, row {row}" : $"Row {row}",
        };

    private string GroupOf(string column)
    {
        IEnumerable<string> groups =
            from key in Definition.Resolved.Keys
            where key.Split('.', '[') is ["initial" or "variables", _, _, ..]
            select key.Split('.', '[')[1];
        return groups.Where(name => column.StartsWith($"{name}_", StringComparison.Ordinal))
            .MaxBy(name => name.Length) ?? "";
    }

    /// <summary>
    /// An added series has a say in the steps that a set takes. So the outputs come from a run without it, and equal
    /// those of the whole sweep to the last digit.
    /// </summary>
    private sealed class TracingSolver(ISweepEngine plain, ISweepEngine traced) : IRowSolver
    {
        public void Solve(RowBlock block, CancellationToken cancellation)
        {
            RowBlock withSeries = traced.CreateBlock(1);
            withSeries.Host = block.Host;
            withSeries.Rows.Count = 1;
            withSeries.Rows.Scenarios[0] = block.Rows.Scenarios[0];
            foreach ((double[] source, double[] target) in block.Rows.Swept.Zip(withSeries.Rows.Swept))
            {
                target[0] = source[0];
            }

            plain.CreateSolver().Solve(block, cancellation);

            // A second search might end at another point that does as well. With no best point, it fails again.
            Dictionary<string, double> optimum = plain.Columns.Zip(block.Values)
                .Where(column => column.First.Role == ValueRole.Optimum)
                .ToDictionary(column => column.First.Name, column => column.Second[0]);
            withSeries.KnownOptimum = optimum.ContainsValue(double.NaN) ? null : optimum;
            traced.CreateSolver().Solve(withSeries, cancellation);
            block.Series.Append(withSeries.Series, .., row: 0);
            if (withSeries.Values[^1][0] > block.Values[^1][0])
            {
                block.Findings.Add(new Finding(
                    0,
                    $"the trajectory is {traced.Columns[^1].Labels[(int)withSeries.Values[^1][0]]}, unlike the outputs",
                    "choose its columns and spacing with [series]"));
            }
        }
    }
}
