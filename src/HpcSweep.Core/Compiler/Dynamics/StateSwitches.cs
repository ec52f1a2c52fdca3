using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Finds the switches in derivatives and integrands, and writes those in terms of the chosen sides.</summary>
internal sealed class StateSwitches
{
    // Each of them may treble the switches of the comparison that it stands in.
    private const int MostInnerSwitches = 3;

    private readonly Graph graph;
    private readonly Predicate<Node> isLocatedKink;
    private readonly HashSet<Node> ofStates;
    private readonly HashSet<Node> maySlide = [];
    private readonly HashSet<Node> ofStairs = [];
    private readonly HashSet<Node> nested = [];
    private readonly HashSet<Node> unlocated = [];
    private readonly HashSet<Node> stepwise = [];
    private readonly OrderedDictionary<(Node Subject, Kind Kind), StateSwitch> switches = [];
    private readonly List<(StateSwitch Switch, GapTerms Terms)> places = [];
    private readonly Dictionary<StateSwitch, Node> sides = [];
    private readonly Fallback fallback = new();
    private readonly Substitution freezing;

    /// <param name="graph">The program's graph.</param>
    /// <param name="states">The states that are not mere clocks.</param>
    /// <param name="rates">Their rates. A kink inside a comparison or a staircase there is always located.</param>
    /// <param name="locatesKinks">
    /// Whether every <c>min</c>, <c>max</c> and <c>abs</c> is. A long step could miss a brief spell past one.
    /// </param>
    public StateSwitches(Graph graph, IEnumerable<Node> states, Node[] rates, bool locatesKinks)
    {
        this.graph = graph;
        IEnumerable<Node> jumps =
            Traversal.Moving(rates).Where(node => node.Op is Op.Less or Op.LessOrEqual or Op.Floor or Op.Rank);
        HashSet<Node> compared = [.. Traversal.Moving(jumps)];
        isLocatedKink = kink => locatesKinks || compared.Contains(kink);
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
    public Node Guarded(Node rate) => fallback.Guard(Frozen(rate), rate);

    /// <summary>What makes an expression that only looks on read the chosen side of some of the switches.</summary>
    public Substitution SidesOf(IReadOnlySet<StateSwitch> chosen)
    {
        Node Read(Node original, Node rebuilt) => original switch
        {
            { IsMoving: false } => rebuilt,
            _ when IsAmong(original, chosen) => Frozen(original),
            { Op: Op.Less or Op.LessOrEqual, Operands: [Node a, Node b] } => WhereCoincident(
                new GapTerms(a - b), chosen.Contains, side => original.With([side, 0]), elsewhere: rebuilt),
            _ => rebuilt,
        };
        return new Substitution(Read);
    }

    /// <summary>Whether a node as written is one of some switches, or a comparison with switches inside.</summary>
    public bool IsAmong(Node node, IReadOnlySet<StateSwitch> chosen) => node switch
    {
        _ when nested.Contains(node) => true,
        { Op: Op.Less or Op.LessOrEqual } => Find(node) is var (found, _) && chosen.Contains(found),
        _ => StaircaseIn(node) is { } stairs
            && switches.TryGetValue((stairs, Kind.Staircase), out StateSwitch? found)
            && chosen.Contains(found),
    };

    /// <summary>The number and the place of the edge that is nearest to the argument of a staircase.</summary>
    public static (Node Number, Node Place) NearestEdge(Node stairs)
    {
        Func<Node, Node> edgeAt = EdgesOf(stairs);
        Node argument = stairs.Operands[0];
        Node number = Select(argument - edgeAt(stairs) <= edgeAt(stairs + 1) - argument, stairs, stairs + 1);
        return (number, edgeAt(number));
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

    // Only what chooses between formulas can have one. The weights differ so that no slopes cancel by symmetry.
    private static Node IsOnPlateau(Node gap)
    {
        List<Node> parts = Traversal.Moving(gap);
        var inAnyDirection = new Slopes(
            parts.OfType<Slot>().Select((slot, i) => KeyValuePair.Create<Node, Node>(slot, Math.Sqrt(i + Math.PI))));
        return parts.Exists(part => part.Op == Op.Select) ? inAnyDirection.Of(gap).EqualTo(0) : False;
    }

    private Node Freeze(Node original, Node rebuilt)
    {
        bool followsSliding = original.Operands.Any(maySlide.Contains);
        Inherit(original);

        if (!rebuilt.IsMoving || rebuilt.Op != original.Op || FollowsStaircases(original))
        {
            return rebuilt;
        }

        // What depends on a switch that slides must flip with it, so it cannot be held on a side of its own.
        if (followsSliding)
        {
            return rebuilt.Op is Op.Less or Op.LessOrEqual ? FreezeNested(original, rebuilt) : rebuilt;
        }

        return rebuilt switch
        {
            { Op: Op.Less or Op.LessOrEqual } when ofStairs.Contains(original) => FreezeNested(original, rebuilt),
            { Op: Op.Less or Op.LessOrEqual } => FreezeComparison(original, rebuilt),
            { Op: Op.Min or Op.Max or Op.Abs } when isLocatedKink(original) => FreezeKink(rebuilt),
            { Op: Op.Call, Operands: [Node a, Node b] } when StaircaseIn(original) is { } stairs =>
                a - (b * FreezeStaircase(stairs, Floor(a / b))),
            { Op: Op.Floor or Op.Rank } => FreezeStaircase(original, rebuilt),
            _ => rebuilt,
        };
    }

    // Such a node changes only at their edges, and must flip with them in a slide.
    private bool FollowsStaircases(Node node) =>
        node is { IsMoving: true, Op: not Op.Load } && node.Operands.All(x => !x.IsMoving || stepwise.Contains(x));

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
        AddIf(ofStairs, node.Op is Op.Floor or Op.Rank && ofStates.Contains(node));
        if (node.Op is Op.Floor or Op.Rank || node.IsTestForNaN() || FollowsStaircases(node))
        {
            stepwise.Add(node);
        }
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
            var added = new StateSwitch(graph, gap) { IsOnPlateau = IsOnPlateau(gap) };
            switches[(written, Kind.Comparison)] = Place(added, written);
        }

        (StateSwitch found, bool isReversed) = Find(original)!.Value;
        return original.With(isReversed ? [0, sides[found]] : [sides[found], 0]);
    }

    // A comparison with other switches inside it is a switch of its own for each way that those can stand.
    private Node FreezeNested(Node original, Node rebuilt)
    {
        HashSet<Node> parts = [.. Traversal.OperandsFirst(rebuilt.Operands, node => node.Level < Level.Piece)];
        Slot[] inner = [.. All.Where(each => !each.IsKink).Select(each => each.Side).Where(parts.Contains)];
        if (inner.Length > MostInnerSwitches || parts.Any(unlocated.Contains))
        {
            unlocated.Add(rebuilt);
            return rebuilt;
        }

        Node Split(Node comparison, int done)
        {
            if (!comparison.IsMoving || done == inner.Length)
            {
                return comparison.IsMoving ? FreezeComparison(comparison, comparison) : comparison;
            }

            Slot side = inner[done];
            Node On(double sign) => Split(new Substitution().Replace(side, sign).Apply(comparison), done + 1);
            return Select(side > 0, On(1), Select(side < 0, On(-1), side.EqualTo(0) & On(0)));
        }

        nested.Add(original);
        return Split(rebuilt, done: 0);
    }

    // Switches in the same place must flip together in a slide, so all read the side of the first.
    private StateSwitch Place(StateSwitch added, Node writtenGap)
    {
        var terms = new GapTerms(writtenGap);
        sides[added] = WhereCoincident(terms, _ => true, side => side, elsewhere: added.Side);
        places.Add((added, terms));
        return added;
    }

    private Node WhereCoincident(GapTerms gap, Predicate<StateSwitch> counts, Func<Node, Node> read, Node elsewhere)
    {
        Node value = elsewhere;
        foreach ((StateSwitch other, GapTerms terms) in places.Where(place => counts(place.Switch)).Reverse())
        {
            if (gap.DirectionOf(terms) is var direction && !direction.Is(0))
            {
                Node coincides = (Abs(direction) > 0) & (other.Staircase?.IsFollowed ?? True);
                value = Select(coincides, read(direction * other.Side), value);
            }
        }

        return value;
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
            found = new StateSwitch(graph, stairs.Argument - stairs.EdgeAt(edge))
            {
                Staircase = stairs,
                IsOnPlateau = IsOnPlateau(stairs.Argument),
            };
            switches[(original, Kind.Staircase)] = Place(found, original.Operands[0] - stairs.EdgeAt(edge));
        }

        Staircase known = found.Staircase!;
        return Select(known.IsFollowed, Select(sides[found] < 0, known.Edge - 1, known.Edge), count);
    }
}
