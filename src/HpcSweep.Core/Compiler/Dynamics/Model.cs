using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>Equations that are ready to integrate: with their switches located, and their rates rearranged.</summary>
internal sealed class Model
{
    private static readonly Func<Equations, Equations>[] Passes = [StateEncoding.Apply, DryRoots.Guard];

    private readonly Equations equations;
    private readonly List<Node> frozenRates;

    private Model(Equations equations, bool isLiteral)
    {
        this.equations = equations;
        Slot time = equations.Timetable.Time;
        Slot[] unlikeClocks = [.. MovingStates.Where((_, i) => WrittenRates[i].IsMoving)];
        SensitiveToRounding = Cancellation.SensitiveSlots(WrittenRates);
        SensitiveToRounding.IntersectWith(unlikeClocks);

        bool locatesKinks = equations.Sweep.Time!.Step is null;
        Switches = new StateSwitches(equations.Graph, unlikeClocks, WrittenRates, locatesKinks);
        frozenRates = [.. WrittenRates.Select(Switches.Frozen)];
        Node[] guarded = Array.ConvertAll(WrittenRates, Switches.Guarded);
        Sliding = new Sliding(equations.Graph, Switches, time, MovingStates, guarded);
        Rates = isLiteral ? RateAlgebra.Keep(Sliding.Rates) : RateAlgebra.Simplify(Sliding.Rates);

        IEnumerable<KeyValuePair<Node, Node>> known =
            MovingStates.Zip(Rates, (state, rate) => KeyValuePair.Create((Node)state, rate.Value));
        Slopes = new Slopes([.. known, new(time, 1)]);
    }

    public OrderedDictionary<string, ModelState> States => equations.States;

    public OrderedDictionary<string, Slot> EventTimes => equations.EventTimes;

    /// <summary>The names as they are during a run, with no regard to sliding.</summary>
    public Lowerer Lowerer => equations.Lowerer;

    /// <inheritdoc cref="Equations.Moving"/>
    public ModelState[] Moving => equations.Moving;

    /// <inheritdoc cref="Equations.MovingStates"/>
    public Slot[] MovingStates => equations.MovingStates;

    /// <summary>The rates of those slots, before their switches are located and their terms rearranged.</summary>
    public Node[] WrittenRates => equations.Rates;

    /// <inheritdoc cref="Cancellation.SensitiveSlots"/>
    public HashSet<Node> SensitiveToRounding { get; }

    /// <summary>The states and differences that may run down to zero under a root, in a finite time.</summary>
    public Node[] Draining => field ??=
    [
        .. Moving.Select(state => state.Draining).OfType<Node>(),
        .. equations.Replacements.Keys.Select(root => root.Operands[0]),
    ];

    /// <summary>Whether the run is stochastic. It then has no rates to integrate, and no switch to locate.</summary>
    public bool MovesByJumps => equations.Sweep.Stochastic is not null;

    public StateSwitches Switches { get; }

    public Sliding Sliding { get; }

    public LinearForm[] Rates { get; }

    public Slopes Slopes { get; }

    /// <summary>The derivatives and the integrands as they are between two crossings, less what sliding adds.</summary>
    public IReadOnlyList<Node> FrozenRates => frozenRates;

    /// <summary>Nodes with comparisons inside them that serve the engine, and make no jump in the model.</summary>
    public HashSet<Node> Machinery =>
        [.. Sliding.Slides.Select(slide => slide.Share), .. Moving.Select(state => state.IsUnmoved)];

    /// <param name="written">The equations as they were written.</param>
    /// <param name="isLiteral">Whether the rates are computed just as written, with no rearranging.</param>
    public static Model From(Equations written, bool isLiteral) =>
        new(Passes.Aggregate(written, (equations, pass) => pass(equations)), isLiteral);

    /// <summary>An expression during a run. In a slide, it is the mean of the two sides.</summary>
    public Node Number(Expr expr) => Sliding.Mean(Lowerer.Number(expr));

    /// <summary>A condition during a run. In a slide, it holds if it does for any share of the time.</summary>
    public Node Holds(Expr expr) => Sliding.EverHolds(Lowerer.Holds(expr));

    /// <summary>The rate of an integral, from its subject as written. Its switches will be located.</summary>
    public Node Integrand(Node written)
    {
        if (MovesByJumps)
        {
            return written;
        }

        written = Sliding.Align(written);
        frozenRates.Add(Switches.Frozen(written));
        return Sliding.Mix(Switches.Guarded(written));
    }

    /// <summary>The names for a series, which only looks on and so must end no step.</summary>
    public Lowerer NewSamplingLowerer(Node time, Func<Expr, Node> lowerLag) =>
        equations.NewLowerer(time, equations.Timetable.Switches.Sampling(time), lowerLag);
}
