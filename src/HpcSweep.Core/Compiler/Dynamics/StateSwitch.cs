namespace HpcSweep.Compiler;

/// <summary>
/// A place where a rate changes its formula, at a time that is not known in advance. The rates read the side that was
/// chosen when the piece began, so every step sees one smooth formula, and the crossing can be located on it.
/// </summary>
internal sealed class StateSwitch(Graph graph, Node gap)
{
    /// <summary>It is zero on the switch.</summary>
    public Node Gap => gap;

    /// <summary>The sign that the gap is taken to have: 0 while it rests at zero, and NaN if it is missing.</summary>
    public Slot Side { get; } = graph.NewMemory(double.NaN, Level.Piece);

    /// <summary>Whether only the slope of the rate jumps here, as with <c>min</c>, so that nothing can slide.</summary>
    public bool IsKink { get; init; }

    /// <summary>Where a kink or a curve inside the gap keeps it level, whatever the states do.</summary>
    public Node IsOnPlateau { get; init; } = Node.False;

    /// <summary>Set if this is the nearest of many edges.</summary>
    public Staircase? Staircase { get; init; }
}

/// <summary>The edges of <c>floor</c> or of a curve, of which one at a time is a <see cref="StateSwitch"/>.</summary>
/// <param name="Argument">What climbs the stairs.</param>
/// <param name="Count">The number of the highest edge at or below the argument.</param>
/// <param name="EdgeAt">Gives an edge from its number.</param>
/// <param name="Edge">The number of the edge that is the switch now.</param>
/// <param name="IsFollowed">False once the edges come too fast to locate each.</param>
internal sealed record Staircase(Node Argument, Node Count, Func<Node, Node> EdgeAt, Slot Edge, Slot IsFollowed);
