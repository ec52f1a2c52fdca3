using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>Something that a run leaves behind: a summary, or an event's time.</summary>
/// <param name="Owner">The output, threshold or event to name in a message about it.</param>
/// <param name="Result">Holds it after the run, and is where outputs read it.</param>
/// <param name="Scale">The size against which it could be a rounded zero.</param>
internal sealed record Reading(string Owner, Uncertain Result, Slot Scale)
{
    public Slot Value => Result.Value;
}

/// <summary>Collects what the outputs want from a run through time, and then plans that run.</summary>
internal sealed class TrajectoryCompiler
{
    private readonly Graph graph;
    private readonly Model model;
    private readonly Underflow underflow;
    private readonly SummaryContext context;
    private readonly EventSet events;
    private readonly JumpCompiler? jumps;
    private readonly SummarySet summaries;
    private readonly Tallies tallies;
    private readonly InstantDifferences differences;
    private readonly OrderedDictionary<SummaryValue, Reading> readings = [];

    public TrajectoryCompiler(Graph graph, SweepDefinition sweep, TimeSettings time, Lowerer parameters, bool isLiteral)
    {
        this.graph = graph;
        Timetable = new Timetable(graph, time, parameters);
        underflow = new Underflow(Timetable.IsDisturbed, leavesTrace: sweep.Equilibria is { HasSteady: true });
        model = Model.From(new Equations(graph, sweep, parameters, Timetable), isLiteral);
        IsRestDisturbed = isLiteral ? Node.False : RestTest.IsDisturbed(graph, Timetable, model);
        context = new SummaryContext(graph, Timetable, new Watchlist(graph, Timetable, model), []);
        events = new EventSet(graph, Timetable, context.Watchlist, model, sweep.Events);
        jumps = model.MovesByJumps ? new JumpCompiler(context, sweep, model, events) : null;
        summaries = new SummarySet(context, model);
        tallies = new Tallies(graph, model);
        differences = new InstantDifferences(graph, Timetable, tallies);
        Tracks = new TrackSet(new TrackContext(graph, Timetable, model, tallies, time.Tolerance), sweep.Series);
    }

    public Timetable Timetable { get; }

    public TrackSet Tracks { get; }

    /// <inheritdoc cref="RestTest"/>
    public Node IsRestDisturbed { get; }

    public bool MaySlide => model.Sliding.Slides.Count > 0;

    public IEnumerable<Reading> Readings => readings.Values;

    /// <inheritdoc cref="JumpCompiler.IsRoundedAway"/>
    public Node IsRoundedAway(Compartment compartment) => jumps!.IsRoundedAway(compartment);

    public Slot Read(SummaryExpr summary, string owner) => Read(Tracks.Add(summary) ?? summaries.Add(summary), owner);

    public Slot ReadEvent(string name) => Read(new SummaryValue(model.EventTimes[name], Timetable.Duration), name);

    /// <summary>Gives an output with a reading of its own for each of its <see cref="InstantDifferences"/>.</summary>
    /// <param name="value">The output.</param>
    /// <param name="owner">Its name.</param>
    /// <param name="foreign">What it may read that no run of its own gives.</param>
    public Node ReadDifferences(Node value, string owner, ISet<Node> foreign)
    {
        Node ReadIfDifference(Node written, Node rebuilt)
        {
            Slot? reading = differences.Find(written, foreign) is { } difference ? Read(difference, owner) : null;
            return reading is null ? rebuilt : Node.Select(reading.EqualTo(0), rebuilt, reading);
        }

        return jumps is null && differences.MayExist ? new Substitution(ReadIfDifference).Apply(value) : value;
    }

    /// <param name="assembler">Plans the routines.</param>
    /// <param name="used">The slots that the outputs read. The other readings are dropped.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose.</param>
    /// <param name="method">The method; with <see cref="Integration.Auto"/>, the explicit one.</param>
    /// <returns>Null if the model is too large for the stiff method.</returns>
    public TimeProgram? Plan(Assembler assembler, ISet<Node> used, int? vectors, Integration method)
    {
        Reading[] kept = [.. readings.Values.Where(reading => used.Contains(reading.Value))];
        return jumps is null ? PlanSteps(assembler, kept, vectors, method) : PlanJumps(assembler, kept, vectors, jumps);
    }

    private JumpProgram PlanJumps(Assembler assembler, Reading[] kept, int? vectors, JumpCompiler compiler)
    {
        Tracks.Close();
        JumpRoutines routines = compiler.Plan(assembler, summaries, vectors);
        return new JumpProgram
        {
            Timetable = Timetable,
            Model = model,
            Events = events,
            Routines = routines,
            Series = Tracks.Series,
            Readings = kept,
            Sampling = Tracks.Plan(assembler, compiler, routines.Marks.Known),
            Conclude = assembler.Plan("Conclude", Script.Of(Conclude), Level.Set),
            Start = assembler.Plan("Start", Script.Of(Start, routines.Marks.IsAtMark), Level.Constant),
            Lifted = assembler.PlanLifted(),
        };
    }

    private TrajectoryProgram? PlanSteps(Assembler assembler, Reading[] kept, int? vectors, Integration method)
    {
        Watchlist watchlist = context.Watchlist;
        var switches = new SwitchSet(graph, Timetable, watchlist, model);
        watchlist.Close(usesArrays: model.MovingStates.Length >= OdeSystem.FewestForArrays);
        Tracks.Close();
        differences.Close();
        Slot[] sensitive = Timetable.StepsVary ? [.. model.MovingStates.Where(model.SensitiveToRounding.Contains)] : [];
        (Slot Sum, Node Rate)[] squares = Array.ConvertAll(sensitive, state => (graph.NewMemory(0), state * state));
        HashSet<Node> readInTails = [.. Traversal.Moving(summaries.ReadInTails.Concat(Tracks.ReadInTails))];
        var system = new OdeSystem(model, Timetable.Time, [.. context.Integrands, .. squares], readInTails)
        {
            Tallies = tallies,
            Underflow = underflow,
        };
        Node[] watched =
            [.. summaries.Subjects, .. events.Conditions, .. model.Switches.All.Select(each => each.Gap)];
        var smoothness = new Smoothness(model, Timetable.Time, watched);
        assembler.InlinesFunctions = VectorMath.Suits(model.Rates.SelectMany(rate => rate.Atoms));

        IEmbeddedMethod? embedded = ChooseMethod(system, method);
        if (embedded is null && method == Integration.Stiff)
        {
            return null;
        }

        IStepper stepper = embedded is null
            ? new FixedStepper(graph, Timetable, system, new BarrierWatch(graph, system, model))
            : new VaryingStepper(graph, Timetable, system, embedded)
            {
                IsSampled = Tracks.HasSummaries,
                Barriers = new Barriers(model, Timetable.Time, events.Conditions),
            };
        var locating =
            new MarkScripts(graph, Timetable, system, stepper, watchlist, events, switches, summaries, differences);
        var parts = new KernelParts(graph, Timetable, model, system, watchlist, locating, summaries)
        {
            HasTracks = Tracks.All.Count > 0,
        };
        Node[] followed = [.. model.FrozenRates, .. watched];
        Stepping stepping = stepper is VaryingStepper varying
            ? new VaryingRoutines(assembler, parts, varying, embedded!, LimitOfSteps(followed, smoothness), vectors)
            : new FixedRoutines(assembler, parts, (FixedStepper)stepper, vectors);

        Routine Plan(string name, Script script) => assembler.Plan(name, script, Level.Piece);

        // These run while the clock or the held states change, when values lifted for the piece are out of date.
        Routine PlanAtInstant(string name, Script script) => assembler.Plan(name, script, Level.Set);

        // With varying steps, a lane takes its next set while the others go on.
        Node? starting = Timetable.StepsVary ? locating.Moving : null;
        return new TrajectoryProgram
        {
            Timetable = Timetable,
            Model = model,
            Events = events,
            Switches = switches,
            Stepping = stepping,
            Locating = locating,
            Series = Tracks.Series,
            Readings = kept,
            SensitiveAreas = Array.ConvertAll(squares, square => square.Sum),
            Smoothness = smoothness,
            Rewind = Plan("Rewind", locating.Rewind()),
            Depart = Plan("Depart", locating.Depart()),
            Aim = Plan("Aim", locating.Aim()),
            Probe = Plan("Probe", locating.Probe()),
            Narrow = watchlist.Signals.Count > 0 ? Plan("Narrow", locating.Narrow()) : null,
            Arrive = Plan("Arrive", locating.Arrive()),
            ChooseSides = switches.Count > 0 ? PlanAtInstant("ChooseSides", locating.ChooseSides()) : null,
            FireNext = model.EventTimes.Count > 0 ? PlanAtInstant("FireNext", locating.FireNext()) : null,
            Snapshots = summaries.DetachSnapshots(assembler, locating.Moving & locating.Active),
            Settle = PlanAtInstant("Settle", locating.Settle()),
            Sampling = Tracks.Plan(assembler, stepper, Timetable.Time),
            Conclude = PlanAtInstant("Conclude", Script.Of(Conclude)),
            Start = assembler.Plan("Start", Script.Of(Start, starting), Level.Constant),
            Lifted = assembler.PlanLifted(),
        };
    }

    private IEmbeddedMethod? ChooseMethod(OdeSystem system, Integration method) => method switch
    {
        Integration.Auto or Integration.Explicit => new DormandPrince8(system),
        Integration.Stiff when Jacobian.Of(system.SingleRates, system.Arrays.Singles, system.Time) is { } jacobian =>
            new Rodas5P(graph, system, jacobian),
        _ => null,
    };

    private Node LimitOfSteps(Node[] followed, Smoothness smoothness) => model.Draining.Aggregate(
        StepLimit.Of(followed, model.Slopes, smoothness.OfTime, Timetable.Duration),
        (limit, draining) => StepLimit.BeforeRunningDry(limit, draining, model.Slopes));

    private Slot Read(SummaryValue value, string owner)
    {
        if (!readings.TryGetValue(value, out Reading? reading))
        {
            reading = readings[value] = new Reading(owner, Uncertain.In(graph), graph.NewSlot());
            differences.Define(reading.Value, value);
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
