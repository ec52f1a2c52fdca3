using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Finds the switches in derivatives and integrands, and writes those in terms of the chosen sides.</summary>
internal sealed class StateSwitches
{
    // Functions that have no value for some arguments, which a formula may meet when it is used past its switch.
    private static readonly string[] Partial = ["pow", "log", "log1p", "log2", "log10", "asin", "acos"];

    private readonly Graph graph;
    private readonly bool locatesKinks;
    private readonly HashSet<Node> ofStates;
    private readonly HashSet<Node> maySlide = [];
    private readonly HashSet<Node> partial = [];
    private readonly OrderedDictionary<(Node Subject, Kind Kind), StateSwitch> switches = [];
    private readonly Substitution freezing;

    /// <param name="graph">The program's graph.</param>
    /// <param name="states">The states that are not mere clocks.</param>
    /// <param name="locatesKinks">
    /// Whether <c>min</c>, <c>max</c> and <c>abs</c> count. A long step could miss a brief spell past one altogether.
    /// </param>
    public StateSwitches(Graph graph, IEnumerable<Node> states, bool locatesKinks)
    {
        this.graph = graph;
        this.locatesKinks = locatesKinks;
        ofStates = [.. states];
        freezing = new Substitution(Freeze);
    }

    private enum Kind
    {
        Comparison,
        Kink,
        Staircase,
    }

    public IReadOnlyList<StateSwitch> All => switches.Values;

    /// <summary>A rate as it is between two crossings. Its switches are added to the list.</summary>
    public Node Frozen(Node rate) => freezing.Apply(rate);

    /// <summary>The same, but as written wherever a formula has no value past its switch.</summary>
    public Node Guarded(Node rate)
    {
        Node frozen = Frozen(rate);
        return frozen != rate && partial.Contains(rate) ? Select(frozen.EqualTo(frozen), frozen, rate) : frozen;
    }

    /// <summary>What makes an expression that only looks on read the chosen side of some of the switches.</summary>
    public Substitution Reading(IReadOnlySet<StateSwitch> chosen)
    {
        Node Read(Node original, Node rebuilt) => original switch
        {
            { IsMoving: false } => rebuilt,
            { Op: Op.Less or Op.LessOrEqual } when Find(original) is var (found, _) && chosen.Contains(found) =>
                Frozen(original),
            _ when StaircaseIn(original) is { } stairs
                && switches.TryGetValue((stairs, Kind.Staircase), out StateSwitch? found)
                && chosen.Contains(found) => Frozen(original),
            _ => rebuilt,
        };
        return new Substitution(Read);
    }

    private static Node? StaircaseIn(Node node) => node switch
    {
        { Op: Op.Floor or Op.Rank } => node,
        { Op: Op.Call, Operands: [Node a, Node b] } when node.Detail == LaneFunction.Mod => Floor(a / b),
        _ => null,
    };

    private static Func<Node, Node> EdgesOf(Node stairs)
    {
        if (stairs.Detail is not LookupTable knots)
        {
            return whole => whole;
        }

        return new LookupTable([double.NegativeInfinity, .. knots.Entries, double.PositiveInfinity]).At;
    }

    private Node Freeze(Node original, Node rebuilt)
    {
        bool followsSliding = original.Operands.Any(maySlide.Contains);
        Inherit(original);

        // What depends on a switch that slides must flip with it, so it cannot be held on a side of its own.
        if (!rebuilt.IsMoving || rebuilt.Op != original.Op || followsSliding)
        {
            return rebuilt;
        }

        return rebuilt switch
        {
            { Op: Op.Less or Op.LessOrEqual } => FreezeComparison(original, rebuilt),
            { Op: Op.Min or Op.Max or Op.Abs } when locatesKinks => FreezeKink(rebuilt),
            { Op: Op.Call, Operands: [Node a, Node b] } when StaircaseIn(original) is { } stairs =>
                a - (b * FreezeStaircase(stairs, Floor(a / b))),
            { Op: Op.Floor or Op.Rank } => FreezeStaircase(original, rebuilt),
            _ => rebuilt,
        };
    }

    private void Inherit(Node node)
    {
        void AddIf(HashSet<Node> nodes, bool isSource)
        {
            if (isSource || node.Operands.Any(nodes.Contains))
            {
                nodes.Add(node);
            }
        }

        AddIf(ofStates, isSource: false);
        AddIf(maySlide, node.Op is Op.Less or Op.LessOrEqual && ofStates.Contains(node));
        bool isPartial = node.Op == Op.Sqrt
            || (node.Detail is LaneFunction { Name: var name } && Partial.Contains(name));
        AddIf(partial, isPartial && node.IsMoving);
    }

    // Comparisons of the same two sides are one switch, whichever way round they are written.
    private (StateSwitch Switch, bool IsReversed)? Find(Node comparison)
    {
        (Node a, Node b) = (comparison.Operands[0], comparison.Operands[1]);
        if (switches.TryGetValue((a - b, Kind.Comparison), out StateSwitch? found))
        {
            return (found, false);
        }

        return switches.TryGetValue((b - a, Kind.Comparison), out found) ? (found, true) : null;
    }

    private Node FreezeComparison(Node original, Node rebuilt)
    {
        if (Find(original) is null)
        {
            int first = rebuilt.Operands[0].IsMoving ? 0 : 1;
            Node gap = rebuilt.Operands[first] - rebuilt.Operands[1 - first];
            Node written = original.Operands[first] - original.Operands[1 - first];
            switches[(written, Kind.Comparison)] = new StateSwitch(graph, gap);
        }

        (StateSwitch found, bool isReversed) = Find(original)!.Value;
        return found.Compare(original.Op, isReversed);
    }

    private Node FreezeKink(Node kink)
    {
        Node a = kink.Operands[0];
        Node b = kink.Op == Op.Abs ? -a : kink.Operands[1];
        (a, b) = a.IsMoving ? (a, b) : (b, a);
        Node gap = kink.Op == Op.Abs ? a : a - b;
        if (!switches.TryGetValue((gap, Kind.Kink), out StateSwitch? found))
        {
            found = switches[(gap, Kind.Kink)] = new StateSwitch(graph, gap) { IsKink = true };
        }

        var isLarger = new Truth(found.Side >= 0, found.Side < 0);
        return kink.Op == Op.Min ? isLarger.Choose(b, a) : isLarger.Choose(a, b);
    }

    private Node FreezeStaircase(Node original, Node count)
    {
        if (!switches.TryGetValue((original, Kind.Staircase), out StateSwitch? found))
        {
            Slot edge = graph.NewMemory(double.NaN, Level.Piece);
            Slot isFollowed = graph.NewMemory(True, Level.Piece);
            var stairs = new Staircase(count.Operands[0], count, EdgesOf(count), edge, isFollowed);
            found = new StateSwitch(graph, stairs.Argument - stairs.EdgeAt(edge)) { Staircase = stairs };
            switches[(original, Kind.Staircase)] = found;
        }

        Staircase known = found.Staircase!;
        return Select(known.IsFollowed, Select(found.Side < 0, known.Edge - 1, known.Edge), count);
    }
}
