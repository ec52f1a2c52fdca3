using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>A column of the report, and the counterfactuals that must be run before it can be computed.</summary>
internal sealed record ReportColumn(int Column, Node Value, IReadOnlyList<Counterfactual> Needs)
{
    /// <summary>The column of its relative error, if that can be more than the error of its summaries.</summary>
    public int? RelativeError { get; set; }

    /// <summary>The column of the code of its <see cref="Compiler.Fault"/>, if it can have one.</summary>
    public int? Fault { get; set; }
}

/// <summary>A second run. Each replacement takes its value from a column of the first run's settings.</summary>
internal sealed record Counterfactual(
    int Index, ReportColumn Value, IReadOnlyList<(InputPlace Place, int Setting)> Replacements, Uncertain Result)
{
    /// <summary>The columns of the second run's report that give <see cref="Result"/>, in its order.</summary>
    public int[] Columns { get; set; } = [];
}

/// <summary>A threshold, with its ends and tolerance (0 for the default) as columns of the settings.</summary>
internal sealed record Search(
    Threshold Threshold, InputPlace Varied, int From, int To, int Tolerance, ReportColumn Goal)
{
    public Margin[] Margins { get; set; } = [];
}

/// <summary>The columns of the settings that lay out a set's run.</summary>
internal sealed record TimeColumns(
    int Start, int End, int WholeStep, int MinStep, int ShortestStep, int MostSteps, TrackColumns[] Tracks);

/// <summary>
/// A sweep as machine code. A set's inputs give its <see cref="Settings"/>; its <see cref="Run"/> gives
/// readings; and inputs and readings give its <see cref="Report"/>. Outputs, goals and counterfactuals share it.
/// </summary>
internal sealed class SweepProgram
{
    private readonly Graph graph = new();
    private readonly Lowerer outputs;
    private readonly TrajectoryCompiler? compiler;
    private readonly List<Counterfactual> counterfactuals = [];
    private readonly Dictionary<Expr, Node> counterfactualValues = new(ReferenceEqualityComparer.Instance);
    private readonly StateSummaries? stateSummaries;
    private readonly HashSet<Slot> readForSteady = [];
    private readonly HashSet<Slot> readForOthers = [];
    private readonly List<(string Owner, int Column)> steadyValues = [];
    private readonly Lazy<SweepProgram>? stiff;
    private readonly Lazy<SweepProgram> literal;
    private readonly Lazy<SweepProgram> varying;

    /// <param name="sweep">The sweep.</param>
    /// <param name="swept">The parameters that the design supplies, in its order.</param>
    /// <param name="solvers">Makes the solvers that the code calls for equilibria and eigenvalues.</param>
    /// <param name="lanes">The sets in a vector.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose. It changes no result.</param>
    public SweepProgram(
        SweepDefinition sweep, IReadOnlyList<string> swept, IEquilibriumSolvers solvers, int lanes, int? vectors = null)
        : this(sweep, swept, solvers, lanes, vectors, sweep.Time?.Method ?? Integration.Rk4, isLiteral: false)
    {
        if (sweep.Time is not null && Run is null)
        {
            throw new SweepException(Diagnostic.Error(
                $"this model of {sweep.States.Count:N0} states is too large for the stiff method",
                sweep.Time.Place,
                "leave out the method, or use fewer groups"));
        }
    }

    private SweepProgram(
        SweepDefinition sweep,
        IReadOnlyList<string> swept,
        IEquilibriumSolvers solvers,
        int lanes,
        int? vectors,
        Integration method,
        bool isLiteral)
    {
        Sweep = sweep;
        Method = method;
        stiff = method == Integration.Auto
            ? new(() => NoteIfTooLarge(new(sweep, swept, solvers, lanes, vectors, Integration.Stiff, isLiteral)))
            : null;
        literal = new(() => new(sweep, swept, solvers, lanes, vectors, method, isLiteral: true));
        varying = new(() =>
            new(WithVaryingSteps(sweep), swept, solvers, lanes, vectors: null, Integration.Auto, isLiteral));
        Inputs = new SetInputs(graph, sweep, swept);
        Settings = new Formulas(graph);
        Report = new Formulas(graph);
        stateSummaries = sweep.Equilibria is null ? null : new(sweep, solvers, Inputs.Parameters, Read, ReadForSteady);
        compiler = sweep.Time is { } time ? new(graph, sweep, time, Inputs.Parameters, isLiteral) : null;
        outputs = NewOutputLowerer(sweep);

        Outputs = [.. sweep.Outputs.Select(output => AddToReport(outputs.Number(output.Name)))];
        Searches = [.. sweep.Thresholds.Select(AddSearch)];
        Optimum = sweep.Optimum is null ? null : AddOptimum(sweep.Optimum).WithTerms(sweep.Outputs.Zip(Outputs));
        AddErrors();
        AddFaults();
        Times = compiler is null ? null : AddTimes(compiler.Timetable, compiler.Tracks);
        CurveOrders = [.. Inputs.Parameters.Curves
            .Where(curve => !curve.Value.IsInOrder.IsConstant)
            .Select(curve => (curve.Key, Settings.Add(Node.Select(curve.Value.IsInOrder, 1, 0))))];
        RoundedAway = [.. (compiler is null ? [] : sweep.Stochastic?.Compartments ?? [])
            .Select(each => (each, Settings.Add(Node.Select(compiler!.IsRoundedAway(each), 1, 0))))];

        // It comes last, so that every other column has the same number in the literal program.
        Node isDisturbed = compiler?.IsRestDisturbed ?? Node.False;
        NeedsLiteral = isDisturbed.Equals(Node.False) ? null : Settings.Add(Node.Select(isDisturbed, 1, 0));

        (Slot, Node)[] placeholders =
            compiler is null ? [] : [((Slot)compiler.Timetable.Switches.IsJustAfter, Node.True)];
        var assembler = new Assembler(graph, VectorType.WithLanes(lanes), placeholders);
        Settings.Plan(assembler, "Settings");
        Report.Plan(assembler, "Report");
        Run = compiler?.Plan(assembler, Traversal.OperandsFirst(Report.Values).ToHashSet(), vectors, method);
        Layout = assembler.Layout.Value;
    }

    public SweepDefinition Sweep { get; }

    public Integration Method { get; }

    /// <summary>
    /// The same sweep under the stiff method, with the same inputs, settings and readings. It is compiled when a set
    /// first needs it. Null unless the method is <c>auto</c>, and if the model is too large.
    /// </summary>
    public SweepProgram? Stiff => stiff?.Value is { Trajectory: not null } program ? program : null;

    /// <summary>It is called once, if <see cref="Stiff"/> is asked for and the model is too large.</summary>
    public Action? OnTooLargeForStiff { get; set; }

    /// <summary>The same sweep with its rates computed just as written. It too is compiled at need.</summary>
    public SweepProgram Literal => literal.Value;

    /// <summary>The column of the settings that is 1 for such sets; null if there can be none.</summary>
    public int? NeedsLiteral { get; }

    /// <summary>The same sweep with varying steps, to check or explain fixed ones. It has the same readings.</summary>
    public SweepProgram Varying => Method == Integration.Rk4 ? varying.Value : this;

    public SetInputs Inputs { get; }

    public Formulas Settings { get; }

    public Formulas Report { get; }

    public ReportColumn[] Outputs { get; }

    public Search[] Searches { get; }

    public OptimumColumns? Optimum { get; }

    public IReadOnlyList<Counterfactual> Counterfactuals => counterfactuals;

    /// <summary>Null if the outputs are closed forms.</summary>
    public TimeProgram? Run { get; }

    /// <summary>Null unless its runs are integrated.</summary>
    public TrajectoryProgram? Trajectory => Run as TrajectoryProgram;

    /// <summary>Null unless its runs are stochastic.</summary>
    public JumpRoutines? Jumps => (Run as JumpProgram)?.Routines;

    public TimeColumns? Times { get; }

    /// <summary>For each curve whose times are swept, the column of the settings that is 1 where they rise.</summary>
    public (Curve Curve, int Column)[] CurveOrders { get; }

    /// <summary>For each compartment of a stochastic run, the column that is 1 where rounding empties it.</summary>
    public (Compartment Compartment, int Column)[] RoundedAway { get; }

    public Layout Layout { get; }

    public int Vectors => Trajectory?.Stepping.Vectors ?? Jumps?.Vectors ?? 1;

    public bool FindsSteps => Sweep.FindsSteps;

    /// <summary>Each <c>steady</c>: the name to give in a message, and its column of the report.</summary>
    public IReadOnlyList<(string Owner, int Column)> SteadyValues => steadyValues;

    /// <summary>Whether a reading serves only as the point from which <c>steady</c> sets out.</summary>
    public bool OnlyStartsSteady(Reading reading) =>
        readForSteady.Contains(reading.Value) && !readForOthers.Contains(reading.Value);

    private static SweepDefinition WithVaryingSteps(SweepDefinition sweep) =>
        sweep with { Time = sweep.Time! with { Step = null, Method = Integration.Auto, MinStep = null } };

    private SweepProgram NoteIfTooLarge(SweepProgram stiffProgram)
    {
        if (stiffProgram.Trajectory is null)
        {
            OnTooLargeForStiff?.Invoke();
        }

        return stiffProgram;
    }

    private Lowerer NewOutputLowerer(SweepDefinition sweep)
    {
        IEnumerable<Assignment> definitions = sweep.Variables.Concat(
            sweep.OutputsInDependencyOrder.Select(each => new Assignment(each.Name, each.Value)));
        var lowerer = new Lowerer(Inputs.Parameters, definitions) { LowerSpecial = LowerSpecial };
        foreach (SweepEvent each in sweep.Events)
        {
            lowerer.Bind(each.Name, compiler!.ReadEvent(each.Name));
        }

        return lowerer;
    }

    private Node LowerSpecial(Expr expr) => expr is SummaryExpr summary
        ? Lower(summary)
        : counterfactualValues[expr] = Add((CounterfactualExpr)expr);

    private Node Lower(SummaryExpr summary)
    {
        Node value = stateSummaries?.Lower(summary, compiler is { MaySlide: true }) ?? Read(summary);
        if (summary.Kind == SummaryKind.Steady)
        {
            steadyValues.Add((outputs.CurrentName!, Report.Add(value)));
        }

        return value;
    }

    private Slot Read(SummaryExpr summary) => Read(summary, readForOthers);

    private Slot ReadForSteady(SummaryExpr summary) => Read(summary, readForSteady);

    private Slot Read(SummaryExpr summary, HashSet<Slot> alike)
    {
        Slot slot = compiler!.Read(summary, outputs.CurrentName!);
        alike.Add(slot);
        return slot;
    }

    private Slot Add(CounterfactualExpr expr)
    {
        ReportColumn value = AddToReport(outputs.Number(expr.Value));
        (InputPlace, int)[] replacements = [.. expr.Replacements.Select(replacement =>
            (Inputs.Places[replacement.Name], Settings.Add(Inputs.Parameters.Number(replacement.Value))))];
        Uncertain result = Uncertain.In(graph) with { IsOfAnotherRun = true };
        counterfactuals.Add(new Counterfactual(counterfactuals.Count, value, replacements, result));
        return counterfactuals[^1].Result.Value;
    }

    private ReportColumn AddToReport(Node value)
    {
        HashSet<Node> foreign = [.. counterfactuals.Select(each => each.Result.Value)];
        value = compiler?.ReadDifferences(value, outputs.CurrentName!, foreign) ?? value;
        HashSet<Node> used = counterfactuals.Count == 0 ? [] : [.. Traversal.OperandsFirst([value])];
        Counterfactual[] needs = [.. counterfactuals.Where(each => used.Contains(each.Result.Value))];
        return new ReportColumn(Report.Add(value), value, needs);
    }

    private void AddErrors()
    {
        IEnumerable<Uncertain> readings = compiler?.Readings.Select(reading => reading.Result) ?? [];
        var errors = new OutputErrors(
            [.. readings, .. counterfactuals.Select(each => each.Result)], Sweep.Time?.Tolerance ?? 1);
        ReportColumn[] judged = [.. Outputs, .. Searches.Select(each => each.Goal), .. Optimum?.Goals ?? []];
        foreach (ReportColumn column in compiler is null ? [] : judged)
        {
            column.RelativeError = errors.RelativeErrorOf(column.Value) is { } error ? Report.Add(error) : null;
        }

        foreach (Search search in Searches)
        {
            search.Margins =
                [.. Margin.In(search.Goal.Value).Select(x => new Margin(Report.Add(x), Report.Add(errors.DoubtOf(x))))];
        }

        foreach (Counterfactual each in counterfactuals)
        {
            Node value = each.Value.Value;
            each.Columns = [each.Value.Column, Report.Add(errors.ErrorOf(value)), Report.Add(errors.SizeOf(value))];
        }
    }

    private void AddFaults()
    {
        if (stateSummaries is null)
        {
            return;
        }

        var faults = new OutputFaults(Sweep, stateSummaries.Faults, counterfactualValues);
        IEnumerable<(ReportColumn, Expr)> columns = Outputs.Zip(Sweep.Outputs.Select(output => output.Value))
            .Concat(Searches.Select(search => (search.Goal, search.Threshold.Condition)))
            .Concat((Optimum?.Goals ?? []).Zip(Sweep.Optimum?.Goals ?? []));
        foreach ((ReportColumn column, Expr value) in columns)
        {
            Node code = faults.CodeOf(value);
            column.Fault = code.Is(0) ? null : Report.Add(code);
        }
    }

    private Search AddSearch(Threshold threshold)
    {
        Node from = Inputs.Parameters.Number(threshold.From);
        Node to = Inputs.Parameters.Number(threshold.To);
        Node tolerance = threshold.Tolerance is null ? 0 : Inputs.Parameters.Number(threshold.Tolerance);
        ReportColumn goal = AddToReport(outputs.Number(new Assignment(threshold.Name, threshold.Condition)));
        InputPlace varied = Inputs.Places[threshold.Vary];
        return new Search(threshold, varied, Settings.Add(from), Settings.Add(to), Settings.Add(tolerance), goal);
    }

    private OptimumColumns AddOptimum(Optimum optimum)
    {
        int Setting(Expr value) => Settings.Add(Inputs.Parameters.Number(value));
        ReportColumn Goal(string name, Expr value) => AddToReport(outputs.Number(new Assignment(name, value)));

        ReportColumn objective = Goal(optimum.Maximizes ? "maximize" : "minimize", optimum.Objective);
        ReportColumn? constraint = optimum.Constraint is null ? null : Goal("subject_to", optimum.Constraint);
        return new OptimumColumns(
            optimum,
            [.. optimum.Free.Select(x => new VariedRange(x, Inputs.Places[x.Name], Setting(x.From), Setting(x.To)))],
            [.. optimum.Varied.Select(parameter => Setting(new NameExpr(parameter.Name)))],
            objective,
            constraint,
            constraint is null ? null : Report.Add(OptimumColumns.ShortfallOf(constraint.Value)));
    }

    private TimeColumns AddTimes(Timetable timetable, TrackSet tracks) => new(
        Settings.Add(timetable.Start),
        Settings.Add(timetable.End),
        Settings.Add(timetable.WholeStep),
        Settings.Add(timetable.MinStep),
        Settings.Add(timetable.ShortestStep),
        Settings.Add(timetable.MostSteps),
        [.. tracks.All.Select(track => new TrackColumns(track, Settings))]);
}
