using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Something along the trajectory whose change is located inside a step, or an array of such.</summary>
/// <param name="graph">The graph to keep its memory in.</param>
/// <param name="side">A number that is the same until the moment looked for.</param>
/// <param name="gap">A smooth value that is zero at that moment. Without one, the moment is found by bisection.</param>
/// <param name="matters">Whether the change is wanted, as seen on departure.</param>
internal sealed class Signal(Graph graph, Node side, Node? gap, Node matters)
{
    private readonly Slot lastGap = graph.NewMemoryLike(Wider(side, matters), 0);
    private readonly Slot changesInBracket = graph.NewMemoryLike(Wider(side, matters), False);

    /// <summary>The side on departure; NaN if the signal does not matter.</summary>
    public Slot DepartureSide { get; } = graph.NewMemoryLike(Wider(side, matters), double.NaN);

    public Node HasChanged => (side < DepartureSide) | (side > DepartureSide);

    public static Signal OfSlope(Graph graph, Node slope, Node matters) =>
        new(graph, Select(slope > 0, 1, 0), slope, matters);

    public void Depart(Script script)
    {
        script.Set(DepartureSide, Select(matters, side, double.NaN));
        script.Set(lastGap, gap ?? 0);
    }

    /// <summary>
    /// Takes in a probe, and gives the time of the change by the secant through this probe and the last one.
    /// That is infinity if this signal is not among those that change, and NaN if there is no telling.
    /// </summary>
    public Node Guess(Script script, Node probeEndsBracket, Node time, Node lastTime)
    {
        script.Set(changesInBracket, HasChanged, when: probeEndsBracket);
        script.Set(lastGap, gap ?? 0);
        Node secant = gap is null ? double.NaN : time - (gap * (time - lastTime) / (gap - lastGap));
        return Select(script[changesInBracket], secant, double.PositiveInfinity);
    }

    private static Node Wider(Node a, Node b) => a.Length >= b.Length ? a : b;
}
