using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>The states, event times and derivatives of a sweep, as slots and nodes.</summary>
internal sealed class Model
{
    private readonly SweepDefinition sweep;
    private readonly Lowerer parameters;

    public Model(Graph graph, SweepDefinition sweep, Lowerer parameters, Timetable timetable)
    {
        this.sweep = sweep;
        this.parameters = parameters;
        var initial = new Lowerer(parameters, sweep.InitialValues) { Time = timetable.Start };
        foreach (State state in sweep.States)
        {
            Level level = state.Derivative is null ? Level.Piece : Level.Moving;
            States[state.Name] = graph.NewMemory(initial.Number(state.Name), level);
        }

        foreach (SweepEvent each in sweep.Events)
        {
            EventTimes[each.Name] = graph.NewMemory(double.PositiveInfinity, Level.Piece);
        }

        Lowerer = BindStates(new Lowerer(parameters, sweep.Variables, timetable.Switches) { Time = timetable.Time });
        State[] moving = [.. sweep.States.Where(state => state.Derivative is not null)];
        MovingStates = [.. moving.Select(state => States[state.Name])];
        Rates = RateAlgebra.Simplify([.. moving.Select(state => Lowerer.Number(state.Derivative!))]);

        IEnumerable<KeyValuePair<Node, Node>> known =
            MovingStates.Zip(Rates, (state, rate) => KeyValuePair.Create((Node)state, rate.Value));
        Slopes = new Slopes([.. known, new(timetable.Time, 1)]);
    }

    public OrderedDictionary<string, Slot> States { get; } = [];

    public OrderedDictionary<string, Slot> EventTimes { get; } = [];

    /// <summary>The names as they are during a run.</summary>
    public Lowerer Lowerer { get; }

    /// <summary>The states with a derivative.</summary>
    public Slot[] MovingStates { get; }

    public LinearForm[] Rates { get; }

    public Slopes Slopes { get; }

    /// <summary>The names for a series, which only looks on and so must end no step.</summary>
    public Lowerer NewSamplingLowerer(Node time, Func<Expr, Node> lowerLag) =>
        BindStates(new Lowerer(parameters, sweep.Variables) { Time = time, LowerSpecial = lowerLag });

    private Lowerer BindStates(Lowerer lowerer)
    {
        foreach ((string name, Slot slot) in States.Concat(EventTimes))
        {
            lowerer.Bind(name, slot);
        }

        return lowerer;
    }
}
