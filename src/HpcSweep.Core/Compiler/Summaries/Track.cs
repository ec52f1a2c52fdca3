using HpcSweep.Definition;
using HpcSweep.Language;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>A <c>lag</c>: what <paramref name="Now"/> was is later put back in <paramref name="Then"/>.</summary>
internal sealed record Lag(Slot Now, Slot Then, Node Delay);

/// <summary>
/// Something that is sampled at times which are known before the run. It is read inside the step in hand, so it ends no
/// step, and its code is the same for ten times as for a million.
/// </summary>
internal abstract class Track
{
    private readonly Graph graph;
    private readonly Sliding sliding;
    private readonly List<Lag> lags = [];
    private readonly List<Node> laggedValues = [];

    protected Track(Graph graph, TimePoints points, Model model, Timetable timetable)
    {
        this.graph = graph;
        sliding = model.Sliding;
        Lowerer = model.NewSamplingLowerer(timetable.Time, expr => LowerLag((LagExpr)expr));
        Place = points.Place;
        Every = points.Every is null ? null : Lowerer.Number(points.Every);
        Listed = [.. points.Listed.Select(Lowerer.Number)];
        From = points.From is null ? double.NegativeInfinity : Lowerer.Number(points.From);
        To = points.To is null ? double.PositiveInfinity : Lowerer.Number(points.To);
    }

    public Place? Place { get; }

    /// <summary>Null if the times are listed.</summary>
    public Node? Every { get; }

    public Node[] Listed { get; }

    public Node From { get; }

    public Node To { get; }

    public IReadOnlyList<Lag> Lags => lags;

    private Lowerer Lowerer { get; }

    /// <summary>Writes what the track needs of the point at which <paramref name="there"/> gives values.</summary>
    public virtual void Sample(Script script, Substitution there) =>
        script.Set(lags.Select(lag => lag.Now), laggedValues.Select(there.Apply));

    /// <inheritdoc cref="Model.Number"/>
    protected Node Number(Expr expr) => sliding.Mean(Lowerer.Number(expr));

    /// <inheritdoc cref="Model.Holds"/>
    protected Node Holds(Expr expr) => sliding.EverHolds(Lowerer.Holds(expr));

    private Node LowerLag(LagExpr expr)
    {
        Node value = Number(expr.Value);
        var lag = new Lag(graph.NewSlot(), graph.NewSlot(), Lowerer.Number(expr.Delay));
        lags.Add(lag);
        laggedValues.Add(value);
        return Select(lag.Delay.EqualTo(0), value, lag.Then);
    }
}
