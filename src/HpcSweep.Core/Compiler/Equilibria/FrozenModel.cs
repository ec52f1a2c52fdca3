using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>
/// The model with time standing still, in a graph of its own. Whatever is computed from it becomes a procedure, whose
/// arguments are the parameters, states and times that it turns out to need.
/// </summary>
internal sealed class FrozenModel
{
    // No parameter or state can have this name.
    private const string TimeName = "t";

    private readonly Dictionary<Node, string> names = [];
    private readonly Lowerer root;
    private readonly IReadOnlyList<State> states;

    /// <param name="sweep">The sweep.</param>
    /// <param name="parameters">The sweep's own lowerer, which tells the parameters that are constants.</param>
    public FrozenModel(SweepDefinition sweep, Lowerer parameters)
    {
        Node Import(string name) =>
            parameters.Number(name) is { IsConstant: true } constant ? constant : NewSlot(name, Level.Set);

        states = sweep.States;
        Time = NewSlot(TimeName, Level.Piece);
        root = OnDemand(parent: null, sweep.Parameters.Select(parameter => parameter.Name), Import);
        Lowerer = new Lowerer(root, sweep.Variables) { Time = Time };
        foreach (State state in sweep.States)
        {
            Lowerer.Bind(state.Name, NewSlot(state.Name, state.Derivative is null ? Level.Piece : Level.Moving));
        }

        foreach (SweepEvent each in sweep.Equilibria!.Events)
        {
            Lowerer.Bind(each.Name, NewSlot(each.Name, Level.Piece));
        }
    }

    public Graph Graph { get; } = new();

    public Slot Time { get; }

    public Lowerer Lowerer { get; }

    /// <summary>The states that have a derivative, and that derivative.</summary>
    public IEnumerable<(Slot State, Node Rate)> Equations =>
        from state in states
        where state.Derivative is not null
        select (SlotOf(state.Name), Lowerer.Number(state.Derivative!));

    /// <summary>A lowerer that asks for the value of each of these names only when it is first needed.</summary>
    public static Lowerer OnDemand(Lowerer? parent, IEnumerable<string> names, Func<string, Node> valueOf) =>
        new(parent, names.Select(name => new Assignment(name, new NumberExpr(0)))) { Amend = (x, _) => valueOf(x) };

    public Slot SlotOf(string stateOrEvent) => (Slot)Lowerer.Number(stateOrEvent);

    public string NameOf(Node slot) => names[slot];

    /// <summary>A state's place among those of the sweep.</summary>
    public int NumberOf(Slot state) => state.Index - SlotOf(states[0].Name).Index;

    /// <summary>What these slots stand for, under the meaning that a lowerer of the sweep gives to the names.</summary>
    public Node[] ValuesOf(IEnumerable<Slot> slots, Lowerer instant)
    {
        // The sweep checks the times of the curves that it has used itself.
        foreach (Curve curve in root.Curves.Keys)
        {
            instant.Number(new CurveExpr(curve, new NumberExpr(0)));
        }

        return [.. slots.Select(slot => names[slot] == TimeName ? instant.Time! : instant.Number(names[slot]))];
    }

    private Slot NewSlot(string name, Level level)
    {
        Slot slot = Graph.NewSlot(level);
        names[slot] = name;
        return slot;
    }
}
