using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// What events and summaries look out for. After each step the kernel only makes a cheap and cautious test.
/// Where that fails it is interrupted, and the signals are located in the step.
/// </summary>
internal sealed class Watchlist(Graph graph, Timetable timetable, Model model)
{
    // A slope that changes by less than this share of itself in a step is bent only by rounding.
    private const double LeastBend = 1e-9;

    // A sum that is under this share of its terms is all rounding.
    private const double Rounding = 1e-14;

    // Fewer of a kind would not repay their loops.
    private const int FewestInArray = 16;

    private readonly HashSet<Node> machinery = model.Machinery;
    private readonly Magnitude magnitude = new([]) { IsToFirstOrder = true };
    private readonly OrderedDictionary<Node, Node> jumps = [];
    private readonly List<Node[]> crests = [];
    private readonly List<Signal> signals = [];
    private readonly List<Node> quiet = [];
    private readonly List<Action<Script>> departures = [];
    private readonly List<Action<Script>> arrivals = [];
    private readonly Dictionary<Node, Slot> crossings = [];
    private readonly OrderedDictionary<Node, Slot> startValues = [];

    public IReadOnlyList<Signal> Signals => signals;

    /// <summary>Where the last step certainly held nothing to look at.</summary>
    public Node IsQuiet => All(quiet);

    /// <summary>Whether a summary looks for peaks, to which even the faintest swing matters.</summary>
    public bool HasPeaks { get; set; }

    public Node SlopeOf(Node value) => model.Slopes.Of(value);

    /// <summary>A value that lies beyond any crest or trough of <paramref name="value"/> in the last step.</summary>
    public Node BeyondTurn(Node value)
    {
        Node slope = SlopeOf(value);
        Node fromEnd = Fma(-timetable.Step, slope, value);
        if (!timetable.StepsVary)
        {
            return fromEnd;
        }

        // A long step may reach past an inflection, where the tangent at that end no longer overshoots.
        Node startSlope = AtStart(slope);
        Node fromStart = Fma(timetable.Step, startSlope, AtStart(value));
        Node further = Select(startSlope > 0, Larger(fromStart, fromEnd), Smaller(fromStart, fromEnd));
        return Select((startSlope > 0) ^ (slope > 0), further, value);
    }

    /// <summary><see cref="IsQuiet"/> for a varying step, from the points at its two ends.</summary>
    public Node IsQuietBetween(Substitution start, Substitution end)
    {
        foreach ((Node value, Slot placeholder) in startValues)
        {
            end.Replace(placeholder, start.Apply(value));
        }

        return end.Apply(IsQuiet);
    }

    public void Watch(Signal signal, Node isQuiet)
    {
        signals.Add(signal);
        quiet.Add(isQuiet);
    }

    /// <summary>Watches for the slope of a value to change its sign.</summary>
    public void WatchTurns(Node value, Node matters, Node isQuiet) =>
        Watch(Signal.OfSlope(graph, SlopeOf(value), matters & ~IsLevel(value)), isQuiet);

    /// <summary>
    /// A varying step may be long enough to hold both a crest and a trough of a value. They show up at the inflection
    /// between them, where the slope has the other sign.
    /// </summary>
    /// <param name="value">The value whose turns are watched.</param>
    /// <param name="matters">Whether they are wanted, as seen on departure.</param>
    /// <param name="isHarmless">From how far the value may have moved in the step, where no turn can matter.</param>
    public void WatchDoubleTurns(Node value, Node matters, Func<Node, Node> isHarmless)
    {
        Node slope = SlopeOf(value);
        if (!timetable.StepsVary || SlopeOf(slope) is not { IsMoving: true } bend)
        {
            return;
        }

        Node mayTurnTwice = (slope > 0) ^ (BeyondTurn(slope) > 0);
        Node reach = timetable.Step * (Abs(slope) + Abs(AtStart(slope)));

        // Where many values run straight, as they do in slides, the rounding of one or another would turn for ever.
        Node flattens = ((slope > 0) ^ (bend > 0)) & (timetable.Step * Abs(bend) > LeastBend * Abs(slope));
        Node isWanted = matters & flattens & ~IsLevel(value);
        Watch(Signal.OfSlope(graph, bend, isWanted), ~mayTurnTwice | isHarmless(reach));
    }

    /// <summary>Watches for the crests of a value that pass a level.</summary>
    public void WatchCrests(Node value, Node matters, Node level) => crests.Add([value, matters, level]);

    /// <summary>Watches every comparison and rounding in a value. Tells whether there is any.</summary>
    public bool WatchJumps(Node value, Node matters)
    {
        Node[] found = [.. Parts(value).Select(AsJump).OfType<Node>().Distinct()];
        foreach (Node jump in found)
        {
            WatchComparison(jump, matters);
        }

        return found.Length > 0;
    }

    /// <summary>Watches one comparison, and none of those inside it.</summary>
    public void WatchComparison(Node jump, Node matters)
    {
        if (jump.IsMoving)
        {
            jumps[jump] = jumps.GetValueOrDefault(jump, False) | matters;
        }
    }

    /// <summary>A condition at the clock's instant. There <c>x == y</c> holds if x has just crossed y.</summary>
    public Node AtInstant(Node condition)
    {
        var withCrossings = new Substitution();
        foreach (Node equality in Parts(condition).Where(IsEquality))
        {
            crossings.TryAdd(equality, graph.NewMemory(False));
            withCrossings.Replace(equality, equality | crossings[equality]);
        }

        return timetable.Switches.AtInstant(withCrossings.Apply(condition));
    }

    /// <summary>Makes the signals of the crests and the jumps, once it is known to whom each matters.</summary>
    /// <param name="usesArrays">Whether many of a kind are watched in loops, as a large model's states are.</param>
    public void Close(bool usesArrays)
    {
        // Each item is a few values. Those in the same place of every item make an array.
        IEnumerable<Node[]> Join(List<Node[]> items) => usesArrays && items.Count >= FewestInArray
            ? [[.. items[0].Select((_, place) => graph.ArrayOf(items.Select(item => item[place])))]]
            : items;

        foreach (Node[] crest in Join(crests))
        {
            WatchCrest(value: crest[0], matters: crest[1], level: crest[2]);
        }

        List<Node[]> inequalities = [];
        foreach ((Node jump, Node matters) in jumps)
        {
            switch (jump.Op)
            {
                case Op.Less:
                    inequalities.Add([.. jump.Operands, matters]);
                    break;
                case Op.Equal:
                    WatchEquality(jump, matters);
                    break;
                default:
                    WatchSide(Floor, jump.Operands[0], gap: null, matters);
                    break;
            }
        }

        foreach (Node[] inequality in Join(inequalities))
        {
            WatchInequality(inequality[0] < inequality[1], matters: inequality[2]);
        }
    }

    public void Depart(Script script)
    {
        signals.ForEach(signal => signal.Depart(script));
        departures.ForEach(depart => depart(script));
    }

    public void Arrive(Script script) => arrivals.ForEach(arrive => arrive(script));

    private static bool IsEquality(Node node) => node.Op == Op.Equal && !node.IsTestForNaN();

    private static Node? AsJump(Node node) => node.Op switch
    {
        Op.Less or Op.Floor => node,
        Op.LessOrEqual => node.Operands[1] < node.Operands[0],
        Op.Equal when IsEquality(node) => node,
        Op.Call when node.Detail == LaneFunction.Mod => Floor(node.Operands[0] / node.Operands[1]),
        Op.Rank => Floor(node),
        _ => null,
    };

    private List<Node> Parts(Node value) =>
        Traversal.OperandsFirst([value], node => !node.IsMoving || machinery.Contains(node));

    // The slope of a conserved total is rounding alone. Of many such slopes, one or another would turn at every probe.
    private Node IsLevel(Node value)
    {
        Node slope = SlopeOf(value);
        Node terms = magnitude.Measure(slope);
        Node staysSo = timetable.StepsVary ? timetable.Step * Abs(SlopeOf(slope)) < LeastBend * terms : True;
        return (Abs(slope) < Rounding * terms) & staysSo;
    }

    private Slot AtStart(Node value) => startValues.TryGetValue(value, out Slot? placeholder)
        ? placeholder
        : startValues[value] = graph.NewArray(value.Length);

    private void WatchCrest(Node value, Node matters, Node level)
    {
        Node slope = SlopeOf(value);
        WatchTurns(value, matters & (slope > 0), isQuiet: (slope > 0) | (BeyondTurn(value) <= level));
        WatchDoubleTurns(value, matters, isHarmless: reach => value + reach <= level);
    }

    // The gap is turned so that it approaches zero from below. Zero itself is a change only if the test held.
    private void WatchInequality(Node holds, Node matters)
    {
        Node gap = holds.Operands[1] - holds.Operands[0];
        Node slope = SlopeOf(gap);
        Node isMissing = holds.Operands[0].IsNaN() | holds.Operands[1].IsNaN();
        Slot direction = graph.NewMemoryLike(holds, 0);
        Slot limit = graph.NewMemoryLike(holds, double.PositiveInfinity);
        departures.Add(script =>
        {
            script.Set(direction, Select(holds, -1, 1));
            Node whileItMatters = Select(isMissing, double.NegativeInfinity, Select(holds, 0, double.Epsilon));
            script.Set(limit, Select(matters, whileItMatters, double.PositiveInfinity));
        });

        Node side = Select(isMissing, -1, Select(holds, 1, 0));
        Watch(new Signal(graph, side, gap, matters), direction * gap < limit);

        // A crossing and its return within one step show up at the turning point between them.
        WatchTurns(gap, matters & (holds ^ (slope > 0)), direction * BeyondTurn(gap) < limit);
        WatchDoubleTurns(gap, matters, isHarmless: reach => Fma(direction, gap, reach) < limit);
    }

    private void WatchEquality(Node equality, Node matters)
    {
        Node gap = equality.Operands[0] - equality.Operands[1];
        Signal signal = WatchSide(Sign, gap, gap, matters);
        Node slope = SlopeOf(gap);
        WatchTurns(gap, matters & (gap * slope < 0), True);
        if (crossings.TryGetValue(equality, out Slot? crossed))
        {
            // A jump from one side to the other is not a crossing.
            Node isNearZero = Abs(gap) <= (1e-9 * timetable.Duration * Abs(slope)) + (1e-12 * Magnitude.Of(gap));
            arrivals.Add(script => script.Set(crossed, (signal.DepartureSide * gap < 0) & isNearZero));
        }
    }

    private Signal WatchSide(Func<Node, Node> sideOf, Node value, Node? gap, Node matters)
    {
        var signal = new Signal(graph, sideOf(value), gap, matters);
        Node sideBefore = sideOf(BeyondTurn(value));
        Watch(signal, ~(signal.HasChanged | (sideBefore < signal.DepartureSide) | (sideBefore > signal.DepartureSide)));
        return signal;
    }
}
