using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Filippov's rule. Where both sides of a switch push the trajectory back onto it, they are mixed in the shares that
/// keep it there. The shares of switches that move each other's gaps come from one linear system.
/// </summary>
internal sealed class Sliding
{
    // Below this a share is rounding noise.
    private const double LeastShare = 1e-9;

    // Keeps 0 / 0 out of a share at the moment when the two sides become the same.
    private const double LeastJump = 1e-290;

    private readonly List<Slide> slides = [];
    private readonly Substitution reading;
    private readonly Predicate<Node> readsOwnSide;

    // Makes the switches of the derivatives flip with a slide that holds them on their levels.
    private readonly Substitution following = new();
    private readonly Fallback fallback = new();
    private readonly HashSet<Node> mixed = [];
    private readonly Lazy<SlidePoints> points;
    private readonly Substitution averaging;

    /// <param name="graph">The program's graph.</param>
    /// <param name="switches">So far, only those of the derivatives.</param>
    /// <param name="time">The slot of <c>t</c>.</param>
    /// <param name="states">The moving states.</param>
    /// <param name="rates">Their rates on the chosen sides.</param>
    public Sliding(Graph graph, StateSwitches switches, Slot time, Slot[] states, Node[] rates)
    {
        Slopes Along(IEnumerable<Node> direction, double inTime) =>
            new([.. states.Zip(direction, KeyValuePair.Create<Node, Node>), new(time, inTime)]);
        Slopes Across(Substitution flip, Node[] motion) => Along(motion.Select(rate => Jump(flip, rate)), inTime: 0);

        Slopes onChosenSides = Along(rates, inTime: 1);
        StateSwitch[] jumps = [.. switches.All.Where(each => !each.IsKink)];
        HashSet<Node> sides = [.. jumps.Select(each => each.Side)];
        foreach (StateSwitch each in jumps)
        {
            Substitution flip = new Substitution().Replace(each.Side, -each.Side);
            Slopes across = Across(flip, rates);
            Node held = across.Of(each.Gap).Is(0) ? onChosenSides.Of(each.Gap) : each.Gap;
            bool isSmooth = held == each.Gap || !Traversal.OperandsFirst([held]).Exists(sides.Contains);
            if (isSmooth && !across.Of(held).Is(0))
            {
                slides.Add(new Slide(each, held, flip, across, graph.NewMemory(False, Level.Piece)));
            }
        }

        Alignment = new LevelAlignment(graph, [.. slides], onChosenSides, [time, .. states]);
        foreach (StateSwitch each in jumps)
        {
            following.Replace(each.Side, Alignment.Follow(each.Gap, side => side, each.Side));
        }

        Node[] aligned = Array.ConvertAll(rates, following.Apply);
        if (!aligned.SequenceEqual(rates))
        {
            slides = slides.ConvertAll(slide => slide with { Jumps = Across(slide.Flip, aligned) });
            onChosenSides = Along(aligned, inTime: 1);
        }

        FindShares([.. slides.Select(slide => onChosenSides.Of(slide.Held))]);
        points = new(() => new SlidePoints(slides, states));
        averaging = new Substitution(AverageCall);
        HashSet<StateSwitch> ofSlides = [.. slides.Select(slide => slide.Switch)];
        reading = switches.SidesOf(ofSlides);
        readsOwnSide = node => switches.IsAmong(node, ofSlides);
        Rates = [.. states.Zip(rates, (state, rate) => Select(IsPinned(state), 0, Mix(rate)))];
    }

    public IReadOnlyList<Slide> Slides => slides;

    public LevelAlignment Alignment { get; }

    /// <summary>The rates of the states, sliding or not.</summary>
    public Node[] Rates { get; }

    /// <summary>Whether anything depends on how often two slides are on their other sides at once.</summary>
    public Node IsEntangled => slides.Count < 2 ? False : FindEntanglement();

    /// <summary>The mean over the sides of a value that already reads the chosen ones.</summary>
    public Node Mix(Node frozen)
    {
        if (slides.Count == 0)
        {
            return frozen;
        }

        frozen = following.Apply(frozen);
        Node mean = frozen;
        foreach (Slide slide in slides.Where(slide => !Jump(slide.Flip, frozen).Is(0)))
        {
            mixed.Add(frozen);
            mean += Select(slide.IsSliding, slide.Share * Jump(slide.Flip, frozen), 0);
        }

        return averaging.Apply(mean);
    }

    /// <summary>The mean over the sides of an expression as written.</summary>
    public Node Mean(Node value) =>
        slides.Count == 0 ? value : Mix(fallback.Guard(reading.Apply(Align(value)), value));

    /// <summary>Whether a condition as written holds for any share of the time.</summary>
    public Node EverHolds(Node condition)
    {
        if (slides.Count == 0)
        {
            return condition;
        }

        Node frozen = following.Apply(reading.Apply(Align(condition)));
        return averaging.Apply(frozen | Any(slides
            .Where(slide => !slide.Flip.Apply(frozen).Equals(frozen))
            .Select(slide => Alternates(slide) & slide.Flip.Apply(frozen))));
    }

    public bool Affects(Node value) => slides.Count > 0 && !reading.Apply(Align(value)).Equals(value);

    /// <summary>An expression as written, with its jumps under the <see cref="LevelAlignment"/>.</summary>
    public Node Align(Node written) => slides.Count == 0 ? written : new Substitution(AlignJump).Apply(written);

    /// <summary>Such a state keeps every bit, so that it neither drifts off its level nor trembles about it.</summary>
    public Node IsPinned(Slot state) =>
        Any(slides.Where(slide => slide.Pin?.State == state).Select(slide => slide.IsSliding));

    private static Node Jump(Substitution flip, Node value) =>
        flip.Apply(value).Equals(value) ? 0 : flip.Apply(value) - value;

    private static Node Alternates(Slide slide) => slide.IsSliding & (slide.Share > LeastShare);

    private Node AlignJump(Node original, Node rebuilt)
    {
        bool jumps = original is { Op: Op.Less or Op.LessOrEqual or Op.Floor or Op.Rank, IsMoving: true };
        if (jumps && readsOwnSide(original))
        {
            return original;
        }

        if (!jumps || original.Operands.Any(operand => !reading.Apply(operand).Equals(operand)))
        {
            return rebuilt;
        }

        if (original.Operands is [Node a, Node b])
        {
            return Alignment.Follow(a - b, side => original.With([side, 0]), otherwise: rebuilt);
        }

        (Node edge, Node place) = StateSwitches.NearestEdge(original);
        return Alignment.Follow(original.Operands[0] - place, side => Select(side < 0, edge - 1, edge), rebuilt);
    }

    private Node AverageCall(Node original, Node rebuilt) =>
        rebuilt is { IsMoving: true, Detail: LaneProcedure { AveragesPoints: true } }
            ? points.Value.Average(rebuilt)
            : rebuilt;

    private void FindShares(Node[] drifts)
    {
        var effects = new SparseMatrix(slides.Count);
        foreach ((int row, Slide slide) in slides.Index())
        {
            foreach ((int column, Slide other) in slides.Index().Where(entry => !entry.Item.Jumps.Of(slide.Held).Is(0)))
            {
                Node effect = other.Jumps.Of(slide.Held);
                effects[row, column] = row == column
                    ? Select(slide.IsSliding, effect + (slide.Switch.Side * LeastJump), 1)
                    : Select(slide.IsSliding & other.IsSliding, effect, 0);
            }
        }

        Node[] shares = new SparseLu(effects, SparseLu.ChooseOrder(effects)!)
            .Solve([.. slides.Zip(drifts, (slide, drift) => Select(slide.IsSliding, -drift, 0))]);
        foreach ((int row, Slide slide) in slides.Index())
        {
            Node ofOthers = effects.Row(row).Keys.Where(column => column != row).Aggregate(
                (Node)0,
                (sum, k) => sum + Select(slides[k].IsSliding, shares[k] * slides[k].Jumps.Of(slide.Held), 0));

            // A step goes on past the end of a slide, where the share may be anything.
            slide.Share = Smaller(2, Larger(-1, shares[row]));
            slide.OwnDeparture = slide.Switch.Side * (drifts[row] + ofOthers);
        }
    }

    // The rule says nothing of how two switches are timed against each other, so their effects must simply add up.
    private Node FindEntanglement()
    {
        var flipAll = new Substitution();
        foreach (Slide slide in slides)
        {
            flipAll.Replace(slide.Switch.Side, Select(Alternates(slide), -slide.Switch.Side, slide.Switch.Side));
        }

        var magnitude = new Magnitude([]);
        Node IsNotAdditive(Node value)
        {
            Node[] jumps = [.. slides.Select(slide => Select(Alternates(slide), Jump(slide.Flip, value), 0))];
            Node together = flipAll.Apply(value);
            Node mismatch = jumps.Aggregate(together - value, (rest, jump) => rest - jump);
            return Abs(mismatch) > LeastShare * (magnitude.Measure(value) + magnitude.Measure(together));
        }

        return Any(mixed.Select(IsNotAdditive));
    }
}
