using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Makes a comparison flip with a slide that holds it on its own level, even if only the run shows that: I > 10 is
/// the same switch as I / (S + I + R) > 0.01 while there are 1,000 people. That is decided when a piece begins, and a
/// piece ends where the two drift apart.
/// </summary>
/// <param name="graph">The graph to keep its memory in.</param>
/// <param name="slides">The slides, as they are while each switch keeps to its own side.</param>
/// <param name="motion">The slopes on those sides.</param>
/// <param name="moving">Time and the moving states.</param>
internal sealed class LevelAlignment(Graph graph, Slide[] slides, Slopes motion, HashSet<Slot> moving)
{
    // As a share of the terms of a gap, or of its slope.
    private const double SameLevel = 1e-9;

    // With more slides than this, the code for levels that are written in other states would grow with their square.
    private const int MostSlidesForOtherStates = 2;

    // It is 1 while a slide holds a gap at zero and has it on the same side as its own, -1 if opposite, and else 0.
    private readonly OrderedDictionary<(Node Gap, Slide Slide), Slot> directions = [];

    /// <summary>Where a gap that flips with a slide has left its level. Ask once every gap is known.</summary>
    public Node HasDrifted => Any(directions.Select(x => ~x.Value.EqualTo(0) & ~IsHeld(x.Key.Gap, x.Key.Slide)));

    /// <summary>Something that depends on the side of a gap's zero, in a form that a slide can flip.</summary>
    /// <param name="gap">The gap.</param>
    /// <param name="read">Gives the result from a side.</param>
    /// <param name="otherwise">The result where no slide holds the gap at zero.</param>
    public Node Follow(Node gap, Func<Node, Node> read, Node otherwise)
    {
        foreach (Slide slide in slides.Where(slide => MayHold(slide, gap)))
        {
            if (!directions.TryGetValue((gap, slide), out Slot? direction))
            {
                direction = directions[(gap, slide)] = graph.NewMemory(0, Level.Piece);
            }

            otherwise = Select(direction.EqualTo(0), otherwise, read(direction * slide.Switch.Side));
        }

        return otherwise;
    }

    /// <summary>Finds the gaps that the slides hold now. Tells where that changes anything.</summary>
    public Node Decide(Script script)
    {
        Node hasChanged = False;
        foreach (((Node gap, Slide slide), Slot direction) in directions)
        {
            script.Set(direction, Select(slide.IsSliding & IsHeld(gap, slide), Sign(RatioOf(gap, slide)), 0));
            hasChanged |= ~script[direction].EqualTo(direction);
        }

        return hasChanged;
    }

    private static Node RatioOf(Node gap, Slide slide) => slide.Jumps.Of(gap) / slide.Jumps.Of(slide.Held);

    private Node IsHeld(Node gap, Slide slide)
    {
        // A slide drifts a little off its level, and its chosen side moves off it. Both are taken out.
        Node ratio = RatioOf(gap, slide);
        Node IsInProportion(Node own, Node held) => Abs(own - (ratio * held)) <= SameLevel * Magnitude.Of(own);

        // A gap that another slide can move by itself is on its level for reasons of its own.
        Slopes[] ways = [motion, .. slides.Where(other => other != slide).Select(other => other.Jumps)];
        return IsInProportion(gap, slide.Held)
            & All(ways.Select(way => IsInProportion(way.Of(gap), way.Of(slide.Held))));
    }

    private bool MayHold(Slide slide, Node gap)
    {
        HashSet<Slot> own = [.. Traversal.Moving(gap).OfType<Slot>()];
        if (slide.IsOfSecondOrder || gap == slide.Held || !own.IsSubsetOf(moving) || slide.Jumps.Of(gap).Is(0))
        {
            return false;
        }

        // A level can be written in other states only through a conserved total, as in 1 - S - R for I.
        HashSet<Slot> held = [.. Traversal.Moving(slide.Held).OfType<Slot>()];
        bool mayUseTotal = slides.Length <= MostSlidesForOtherStates && Math.Max(own.Count, held.Count) > 1;
        return (own.IsSubsetOf(held) || own.IsSupersetOf(held) || mayUseTotal)
            && !new GapTerms(gap).IsAlike(new GapTerms(slide.Held));
    }
}
