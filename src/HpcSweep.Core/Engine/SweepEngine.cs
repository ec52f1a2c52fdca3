using HpcSweep.Compiler;
using HpcSweep.Definition;
using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <inheritdoc/>
internal sealed class SweepEngine : ISweepEngine
{
    // Work in rounds has batches of about this many doubles, since long ones fill vectors better in late rounds.
    private const int BatchValues = 1 << 18;
    private const int FewestBundlesInBatch = 4;
    private const int MostBundlesInBatch = 128;

    // A set that finds its steps keeps two trajectories and their comparison, however few its states.
    private const int LeastValuesToFindSteps = 256;

    // Other work has short batches, which stay in the cache.
    private const int RowsInShortBatch = 64;

    private const double MostStepsBesideRun = 1 << 14;

    // So many states overflow the cache, and a wider vector then takes more memory without being faster.
    private const int FewestStatesForNarrowVectors = 1000;
    private const int NarrowLanes = 4;
    private const int NarrowestLanes = 2;

    private readonly SweepProgram program;
    private readonly int sweptCount;

    private SweepEngine(SweepProgram program, int sweptCount)
    {
        this.program = program;
        this.sweptCount = sweptCount;
        Columns = [.. RowSolver.ColumnsOf(program)];
    }

    /// <summary>The lanes that this machine does best with.</summary>
    public static int DefaultLanes => VectorType.WidestLanes;

    public SweepProgram Program => program;

    public IReadOnlyList<ValueColumn> Columns { get; }

    public int Lanes => program.Layout.Vector.Lanes;

    public int BundleRows => Lanes * program.Vectors;

    /// <param name="sweep">The sweep.</param>
    /// <param name="sweptNames">The parameters that the design supplies, in its order.</param>
    /// <param name="lanes">The sets in a vector; null for the widest that is fast here.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose.</param>
    /// <param name="runs">With statistics, the design of a row's runs, if it has been made already.</param>
    public static ISweepEngine Compile(
        SweepDefinition sweep,
        IReadOnlyList<string> sweptNames,
        int? lanes = null,
        int? vectors = null,
        Design? runs = null) =>
        sweep.Statistics is null
            ? CompileRuns(sweep, sweptNames, lanes ?? BestLanes(sweep), vectors)
            : new StatisticsEngine(sweep, sweptNames, runs ?? Design.OfRuns(sweep), lanes ?? BestLanes(sweep));

    /// <param name="sweep">The sweep.</param>
    /// <param name="rows">How many rows it has, if that is known.</param>
    public static int BestLanes(SweepDefinition sweep, long rows = long.MaxValue)
    {
        bool hasFewSets = rows <= NarrowestLanes
            && sweep is { Thresholds: [], Optimum: null, Statistics: null, Posterior: null };
        int narrow = Math.Min(DefaultLanes, hasFewSets ? NarrowestLanes : NarrowLanes);
        return sweep.States.Count < FewestStatesForNarrowVectors ? DefaultLanes : narrow;
    }

    /// <summary>A sweep without statistics, in which every run is a row.</summary>
    public static SweepEngine CompileRuns(
        SweepDefinition sweep, IReadOnlyList<string> sweptNames, int lanes, int? vectors = null) =>
        new(
            new SweepProgram(sweep, sweptNames, new EquilibriumSolvers(), lanes, vectors),
            sweptNames.Count + (2 * sweep.SetBySearches.Count));

    /// <summary>The times that the series of a single row has, unless its run stops early.</summary>
    public double[] SeriesTimesOf(DesignRows row)
    {
        SetBatch set = new ProbeSets(program, row).Batch;
        SeriesTimes times = SeriesTimes.Of(program.Times!.Tracks[^1], program.Times, set, 0);
        return [.. Enumerable.Range(0, times.Count).Select(point => times[point])];
    }

    public RowBlock CreateBlock(int capacity) =>
        new(capacity, sweptCount, Columns.Count, program.Sweep.Series?.Columns.Count ?? 0, program.Sweep.Events.Count);

    public IRowSolver CreateSolver()
    {
        if (program is { FindsSteps: false, Searches: [], Counterfactuals: [], Trajectory: not null })
        {
            return new RowSolver(program, Math.Max(RowsInShortBatch / BundleRows, 1) * BundleRows);
        }

        int valuesPerSet = 1 + program.Inputs.Slots.Count + program.Report.Results.Count
            + (program.FindsSteps ? Math.Max(20 * program.Sweep.States.Count, LeastValuesToFindSteps) : 0);
        int bundles = Math.Clamp(BatchValues / valuesPerSet / BundleRows, FewestBundlesInBatch, MostBundlesInBatch);
        return new RowSolver(program, bundles * BundleRows);
    }

    public void WarnAtOnce(Action<Diagnostic>? listener) => program.OnTooLargeForStiff = () => listener?.Invoke(
        Diagnostic.Warning(
            "a set has turned stiff, but too many states act on each other for the stiff method, so this may be slow",
            program.Sweep.Time?.Place,
            "use fewer groups, or put the fastest states at their balance"));

    public void Validate(DesignRows rows) => _ = new ProbeSets(program, rows);

    public WorkEstimate EstimateWork(DesignRows probes, long rowCount, CancellationToken cancellation) =>
        WorkEstimator.Estimate(program, new ProbeSets(program, probes), rowCount, cancellation);

    public StepReport CheckStep(DesignRows probes, bool isThorough, CancellationToken cancellation)
    {
        if (program.Run is null)
        {
            string reason = program.Sweep.Equilibria is null ? "are closed forms" : "need no run through time";
            return new StepReport($"none: the outputs {reason}", []);
        }

        // The slips that probes can show are not worth solving a large model's few rows twice.
        if (program.FindsSteps && !isThorough && WorkEstimator.IsCostlyToProbe(program))
        {
            return new StepReport("each set finds its own", []);
        }

        var sets = new ProbeSets(program, probes);
        if (program.Jumps is not null)
        {
            return new JumpProbes(program, sets, cancellation).Check(isThorough);
        }

        StepReport report = CheckStep(sets, isThorough, cancellation);
        if (report.Warnings.Count > 0)
        {
            return report;
        }

        IEnumerable<Diagnostic> ofFailures = isThorough ? sets.WarnOfFailures(cancellation) : [];
        IEnumerable<Diagnostic> ofModel = new ModelWarnings(program, sets.Batch, sets.RowCount).Find();
        return report with { Warnings = [.. ofModel, .. ofFailures] };
    }

    public FailureCause? Explain(DesignRows row, RowStatus status, CancellationToken cancellation) =>
        program.Run switch
        {
            JumpProgram => new JumpProbes(program, new ProbeSets(program, row), cancellation).Explain(status),
            TrajectoryProgram => new ProbeSets(program, row).Explain(status, cancellation),
            _ => null,
        };

    private StepReport CheckStep(ProbeSets sets, bool isThorough, CancellationToken cancellation)
    {
        if (program.FindsSteps)
        {
            sets.FindSteps(isThorough ? double.PositiveInfinity : MostStepsBesideRun, cancellation);
            return new StepReport(sets.DescribeFoundSteps(), []);
        }

        return StepCheck.For(program, sets.Batch, cancellation).Report();
    }
}
