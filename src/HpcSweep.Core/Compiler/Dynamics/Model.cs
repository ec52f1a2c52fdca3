using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>The states, event times and derivatives of a sweep, as slots and nodes.</summary>
internal sealed class Model
{
    private readonly SweepDefinition sweep;
    private readonly Lowerer parameters;
    private readonly Timetable timetable;
    private readonly List<Node> frozenRates;
    private readonly Dictionary<Node, Node> dryRoots = [];

    /// <param name="graph">The program's graph.</param>
    /// <param name="sweep">The sweep.</param>
    /// <param name="parameters">Gives the parameters.</param>
    /// <param name="timetable">The span of time.</param>
    /// <param name="isLiteral">Whether the rates are computed just as written, with no rearranging.</param>
    public Model(Graph graph, SweepDefinition sweep, Lowerer parameters, Timetable timetable, bool isLiteral)
    {
        this.sweep = sweep;
        this.parameters = parameters;
        this.timetable = timetable;
        var initial = new Lowerer(parameters, sweep.InitialValues) { Time = timetable.Start };
        HashSet<string> fixedNames = [.. sweep.Parameters.Select(parameter => parameter.Name)];
        foreach (State state in sweep.States)
        {
            Slot slot = graph.NewSlot(state.Derivative is null ? Level.Piece : Level.Moving);
            Node start = initial.Number(state.Name);
            States[state.Name] = new ModelState(state.Name, slot, start)
            {
                Clock = state.Derivative is { } rate && IsFixed(rate, fixedNames)
                    ? new ClockState(graph, timetable, start, parameters.Number(rate))
                    : null,
            };
        }

        foreach (SweepEvent each in sweep.Events)
        {
            EventTimes[each.Name] = graph.NewMemory(double.PositiveInfinity, Level.Piece);
            timetable.Switches.KeepExact(EventTimes[each.Name]);
        }

        Lowerer = NewLowerer();
        State[] moving = [.. sweep.States.Where(state => state.Derivative is not null)];
        Moving = [.. moving.Select(state => States[state.Name])];
        MovingStates = Array.ConvertAll(Moving, state => state.Slot);
        WrittenRates = [.. moving.Select(state => Lowerer.Number(state.Derivative!))];
        if (ChooseForms() is { } encoded)
        {
            (WrittenRates, Lowerer) = (encoded, NewLowerer());
        }

        foreach (ModelState state in States.Values)
        {
            graph.Remember(state.Slot, state.Encode(state.Initial));
        }

        dryRoots = new DryRoots(graph, timetable.Time, MovingStates, WrittenRates).Find();
        if (dryRoots.Count > 0)
        {
            var guarding = new Substitution((_, node) => dryRoots.GetValueOrDefault(node, node));
            (WrittenRates, Lowerer) = (Array.ConvertAll(WrittenRates, guarding.Apply), NewLowerer());
        }

        Draining =
        [
            .. Moving.Where(state => state.MayRunDry).Select(state => state.Slot),
            .. dryRoots.Keys.Select(root => root.Operands[0]),
        ];

        Slot[] unlikeClocks = [.. MovingStates.Where((_, i) => WrittenRates[i].IsMoving)];
        SensitiveToRounding = Cancellation.SensitiveSlots(WrittenRates);
        SensitiveToRounding.IntersectWith(unlikeClocks);
        Switches = new StateSwitches(graph, unlikeClocks, locatesKinks: sweep.Time!.Step is null);
        frozenRates = [.. WrittenRates.Select(Switches.Frozen)];
        Node[] guarded = Array.ConvertAll(WrittenRates, Switches.Guarded);
        Sliding = new Sliding(graph, Switches, timetable.Time, MovingStates, guarded);
        Rates = isLiteral ? RateAlgebra.Keep(Sliding.Rates) : RateAlgebra.Simplify(Sliding.Rates);

        IEnumerable<KeyValuePair<Node, Node>> known =
            MovingStates.Zip(Rates, (state, rate) => KeyValuePair.Create((Node)state, rate.Value));
        Slopes = new Slopes([.. known, new(timetable.Time, 1)]);
    }

    public OrderedDictionary<string, ModelState> States { get; } = [];

    public OrderedDictionary<string, Slot> EventTimes { get; } = [];

    /// <summary>The names as they are during a run, with no regard to sliding.</summary>
    public Lowerer Lowerer { get; }

    /// <summary>The states with a derivative.</summary>
    public ModelState[] Moving { get; }

    /// <summary>Their slots.</summary>
    public Slot[] MovingStates { get; }

    /// <summary>The rates of those slots, before their switches are located and their terms rearranged.</summary>
    public Node[] WrittenRates { get; }

    /// <inheritdoc cref="Cancellation.SensitiveSlots"/>
    public HashSet<Node> SensitiveToRounding { get; }

    /// <summary>The states and differences that may run down to zero under a root, in a finite time.</summary>
    public Node[] Draining { get; }

    public StateSwitches Switches { get; }

    public Sliding Sliding { get; }

    public LinearForm[] Rates { get; }

    public Slopes Slopes { get; }

    /// <summary>The derivatives and the integrands as they are between two crossings, less what sliding adds.</summary>
    public IReadOnlyList<Node> FrozenRates => frozenRates;

    /// <summary>Nodes with comparisons inside them that serve the engine, and make no jump in the model.</summary>
    public HashSet<Node> Machinery =>
        [.. Sliding.Slides.Select(slide => slide.Share), .. Moving.Select(state => state.IsUnmoved)];

    /// <summary>An expression during a run. In a slide, it is the mean of the two sides.</summary>
    public Node Number(Expr expr) => Sliding.Mean(Lowerer.Number(expr));

    /// <summary>A condition during a run. In a slide, it holds if it does for any share of the time.</summary>
    public Node Holds(Expr expr) => Sliding.EverHolds(Lowerer.Holds(expr));

    /// <summary>The rate of an integral, from its subject as written. Its switches will be located.</summary>
    public Node Integrand(Node written)
    {
        written = Sliding.Align(written);
        frozenRates.Add(Switches.Frozen(written));
        return Sliding.Mix(Switches.Guarded(written));
    }

    /// <summary>The names for a series, which only looks on and so must end no step.</summary>
    public Lowerer NewSamplingLowerer(Node time, Func<Expr, Node> lowerLag) => BindStates(
        new Lowerer(parameters, sweep.Variables, timetable.Switches.Sampling(time))
        {
            Time = time,
            LowerSpecial = lowerLag,
            Replacements = dryRoots,
        });

    private static bool IsFixed(Expr rate, HashSet<string> parameterNames) =>
        rate.Names().All(parameterNames.Contains) && !rate.Parts().Any(part => part is TimeExpr);

    private Lowerer NewLowerer() => BindStates(
        new Lowerer(parameters, sweep.Variables, timetable.Switches)
        {
            Time = timetable.Time,
            Replacements = dryRoots,
        });

    private Lowerer BindStates(Lowerer lowerer)
    {
        foreach (ModelState state in States.Values)
        {
            lowerer.Bind(state.Name, state.Term);
        }

        foreach ((string name, Slot slot) in EventTimes)
        {
            lowerer.Bind(name, slot);
        }

        return lowerer;
    }

    // Gives the rates of the slots; null if every state is held as it is.
    private Node[]? ChooseForms()
    {
        HashSet<string> setByEvents = [.. sweep.Events.SelectMany(each => each.Sets).Select(set => set.Name)];
        bool hasRoots = Traversal.Moving(WrittenRates).Exists(DryRoots.IsRoot);
        Node[] rates = [.. WrittenRates];
        Substitution? decode = null;
        foreach ((int i, ModelState state) in Moving.Index())
        {
            if (StateForm.Find(state.Slot, rates[i], hasRoots) is { } form)
            {
                rates[i] = state.Use(form, rates[i], setByEvents.Contains(state.Name));
                state.Decode(decode ??= new Substitution());
            }
        }

        return decode is null ? null : Array.ConvertAll(rates, decode.Apply);
    }
}
