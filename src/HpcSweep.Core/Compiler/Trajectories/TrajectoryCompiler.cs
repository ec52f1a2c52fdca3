using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>Something that a run leaves behind: a summary, or an event's time.</summary>
/// <param name="Owner">The output, threshold or event to name in a message about it.</param>
/// <param name="Value">Holds it after the run, and is where outputs read it.</param>
/// <param name="Scale">The size against which it could be a rounded zero.</param>
internal sealed record Reading(string Owner, Slot Value, Slot Scale);

/// <summary>Collects what the outputs want from a run through time, and then plans that run.</summary>
internal sealed class TrajectoryCompiler
{
    private readonly Graph graph;
    private readonly Model model;
    private readonly SummaryContext context;
    private readonly EventSet events;
    private readonly SummarySet summaries;
    private readonly OrderedDictionary<SummaryValue, Reading> readings = [];

    public TrajectoryCompiler(Graph graph, SweepDefinition sweep, TimeSettings time, Lowerer parameters)
    {
        this.graph = graph;
        Timetable = new Timetable(graph, time, parameters);
        model = new Model(graph, sweep, parameters, Timetable);
        context = new SummaryContext(graph, Timetable, new Watchlist(graph, Timetable, model.Slopes), []);
        events = new EventSet(graph, Timetable, context.Watchlist, model, sweep.Events);
        summaries = new SummarySet(context, model.Lowerer);
        Series = sweep.Series is null ? null : new SeriesProgram(graph, sweep.Series, model, Timetable);
    }

    public Timetable Timetable { get; }

    public SeriesProgram? Series { get; }

    public Slot Read(SummaryExpr summary, string owner) => Read(summaries.Add(summary), owner);

    public Slot ReadEvent(string name) => Read(new SummaryValue(model.EventTimes[name], Timetable.Duration), name);

    /// <param name="assembler">Plans the routines.</param>
    /// <param name="used">The slots that the outputs read. The other readings are dropped.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose.</param>
    public TrajectoryProgram Plan(Assembler assembler, ISet<Node> used, int? vectors)
    {
        Watchlist watchlist = context.Watchlist;
        watchlist.Close();
        var system = new OdeSystem(model, context.Integrands);
        var stepper = new FixedStepper(graph, Timetable, system);
        var locating = new LocatingStep(graph, Timetable, system, stepper, watchlist, events, summaries);
        bool watches = watchlist.Signals.Count > 0;
        Node? interrupt = watches ? locating.Active & ~watchlist.IsQuiet : null;
        var wholeStep = new WholeStep(graph, Timetable, stepper, interrupt);
        assembler.InlinesFunctions = VectorMath.Suits(model.Rates.SelectMany(rate => rate.Atoms));
        Workload workload = assembler.Measure(wholeStep.Script);
        vectors ??= workload.BestInterleave(system.Rates.Length);

        Routine Plan(string name, Script script) => assembler.Plan(name, script, Level.Piece);

        // These run while the clock or the held states change, when values lifted for the piece are out of date.
        Routine PlanAtInstant(string name, Script script) => assembler.Plan(name, script, Level.Set);

        return new TrajectoryProgram
        {
            Timetable = Timetable,
            Model = model,
            Events = events,
            Stepper = stepper,
            Locating = locating,
            Series = Series,
            Readings = [.. readings.Values.Where(reading => used.Contains(reading.Value))],
            Smoothness =
                Smoothness.Of(Timetable.Time, model, system.Rates, [.. summaries.Subjects, .. events.Conditions]),
            OperationsPerStep = workload.Operations,
            Interrupt = wholeStep.Interrupt?.Slot,
            Kernel = assembler.PlanKernel(wholeStep.Script, wholeStep.Interrupt, vectors.Value),
            SingleKernel =
                vectors == 1 ? null : assembler.PlanKernel(wholeStep.Script, wholeStep.Interrupt, vectors: 1),
            KeepOrigin = Plan("KeepOrigin", Write(script => stepper.MoveOriginHere(script))),
            Rewind = Plan("Rewind", locating.Rewind()),
            Depart = Plan("Depart", locating.Depart()),
            Aim = Plan("Aim", locating.Aim()),
            Probe = Plan("Probe", locating.Probe()),
            Narrow = watches ? Plan("Narrow", locating.Narrow()) : null,
            Arrive = Plan("Arrive", locating.Arrive()),
            FireNext = model.EventTimes.Count > 0 ? PlanAtInstant("FireNext", locating.FireNext()) : null,
            Settle = PlanAtInstant("Settle", locating.Settle()),
            CheckStates = Plan("CheckStates", locating.CheckStates()),
            Measure = Plan("Measure", Write(summaries.MeasureScales, locating.Active)),
            Sample = Series is null ? null : Plan("Sample", Series.Sample(stepper)),
            Conclude = PlanAtInstant("Conclude", Write(Conclude)),
            Start = assembler.Plan("Start", Write(Start), Level.Constant),
            Lifted = assembler.PlanLifted(),
        };
    }

    private static Script Write(Action<Script> write, Node? lanes = null)
    {
        var script = new Script(lanes);
        write(script);
        return script;
    }

    private Slot Read(SummaryValue value, string owner)
    {
        if (!readings.TryGetValue(value, out Reading? reading))
        {
            reading = readings[value] = new Reading(owner, graph.NewSlot(Level.Set), graph.NewSlot());
        }

        return reading.Value;
    }

    private void Start(Script script)
    {
        foreach ((Slot slot, Node value) in graph.InitialValues)
        {
            script.Set(slot, value);
        }
    }

    private void Conclude(Script script)
    {
        foreach ((SummaryValue summary, Reading reading) in readings)
        {
            script.Set(reading.Value, summary.Value);
            script.Set(reading.Scale, summary.Scale);
        }
    }
}
