using HpcSweep.Definition;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>A <c>lag</c>: what <paramref name="Now"/> was is later put back in <paramref name="Then"/>.</summary>
internal sealed record Lag(Slot Now, Slot Then, Node Delay);

/// <summary>Samples the series' columns at any time within the step in hand, without touching the run.</summary>
internal sealed class SeriesProgram
{
    private readonly Graph graph;
    private readonly Lowerer lowerer;
    private readonly List<Lag> lags = [];
    private readonly List<Node> laggedValues = [];
    private readonly Node[] values;

    public SeriesProgram(Graph graph, SeriesSettings settings, Model model, Timetable timetable)
    {
        this.graph = graph;
        lowerer = model.NewSamplingLowerer(timetable.Time, expr => LowerLag((LagExpr)expr));
        values = [.. settings.Columns.Select(column => lowerer.Number(column.Value))];
        Every = lowerer.Number(settings.Every);
        Time = graph.NewSlot();
        Columns = graph.NewSlots(values.Length);
        Magnitudes = graph.NewSlots(values.Length);
    }

    public Node Every { get; }

    /// <summary>An input: the time to sample at.</summary>
    public Slot Time { get; }

    public Slot[] Columns { get; }

    public Slot[] Magnitudes { get; }

    public IReadOnlyList<Lag> Lags => lags;

    public Script Sample(IStepper stepper)
    {
        var script = new Script();
        Substitution there = stepper.Peek(script, Time);
        script.Set(Columns, values.Select(there.Apply));
        script.Set(Magnitudes, values.Select(Magnitude.Of).Select(there.Apply));
        script.Set(lags.Select(lag => lag.Now), laggedValues.Select(there.Apply));
        return script;
    }

    private Node LowerLag(LagExpr expr)
    {
        Node value = lowerer.Number(expr.Value);
        var lag = new Lag(graph.NewSlot(), graph.NewSlot(), lowerer.Number(expr.Delay));
        lags.Add(lag);
        laggedValues.Add(value);
        return Select(lag.Delay.EqualTo(0), value, lag.Then);
    }
}
