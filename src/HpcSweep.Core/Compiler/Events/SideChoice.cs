using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Watches one <see cref="StateSwitch"/>, and decides at an instant on which side of it the trajectory goes on, or
/// whether it slides. A decision may take several rounds, each of which sees what the last one changed.
/// </summary>
internal sealed class SideChoice(
    Graph graph, Timetable timetable, Watchlist watchlist, StateSwitch subject, Slide? slide)
{
    // All three are shares of the size of the terms.
    private const double LeastJump = 1e-10;
    private const double GapNoise = 1e-14;
    private const double DepartureNoise = 1e-10;

    private const double MostEdgesToFollow = 1e5;

    private readonly Slot lastPosition = graph.NewMemory(double.NaN);
    private readonly Slot wasReceding = graph.NewMemory(False);
    private readonly Slot noise = graph.NewMemory(0, Level.Piece);

    // The switch is crossed when the depth falls below this. It allows for drift in a slide that has just ended.
    // Infinity asks the next round to treat the trajectory as if it had just arrived.
    private readonly Slot shallowest = graph.NewMemory(double.NegativeInfinity, Level.Piece);

    // By an event, by the start or by another switch; or the gap was missing, and may now have a value.
    private Node HasJumped =>
        IsFollowed & (Side.IsNaN() | ~(Abs(Position - lastPosition) <= LeastJump * Magnitude.Of(Position)));

    private Slot Side => subject.Side;

    private Node Position => subject.Staircase?.Argument ?? subject.Gap;

    private Node IsFollowed => subject.Staircase?.IsFollowed ?? True;

    private Node IsSliding => slide?.IsSliding ?? False;

    private Node IsFree => IsFollowed & ~IsSliding;

    private Node Depth => Select(Side.EqualTo(0), -Abs(subject.Gap), Side * subject.Gap);

    private Node HasCrossed => Depth < shallowest;

    private Node HasPassedFarEdge => subject.Staircase is { } stairs
        ? Side * (stairs.EdgeAt(stairs.Edge + Side) - stairs.Argument) < 0
        : False;

    // A trajectory that swings about a switch ever faster is held on it once the swings are too small to matter.
    private Node Closeness => timetable.SmallestSwing * Magnitude.Of(subject.Gap);

    public void Watch()
    {
        watchlist.WatchComparison(HasCrossed, IsFree);
        watchlist.WatchComparison(HasPassedFarEdge, IsFree);
        if (slide is null)
        {
            return;
        }

        watchlist.WatchComparison(slide.OwnDeparture > noise, IsSliding);
        watchlist.WatchComparison(slide.OtherDeparture > noise, IsSliding);
        if (slide.IsOfSecondOrder)
        {
            watchlist.WatchComparison(Side * slide.Held > 0, IsFree & TurnsClose(slide) & (Side * slide.Held > 0));
        }
    }

    public void Arrive(Script script) => script.Set(lastPosition, Position);

    /// <summary>Takes the side from the gap alone after a jump. Tells where that changes anything.</summary>
    public Node FollowJump(Script script)
    {
        Node hasJumped = HasJumped;
        Node gap = subject.Gap;
        Node isNewEdge = False;
        if (subject.Staircase is { } stairs)
        {
            gap = stairs.Argument - stairs.EdgeAt(stairs.Count);
            isNewEdge = Differs(stairs.Edge, stairs.Count);
        }

        // A gap that comes to rest at zero crosses nothing, and yet has left its side.
        hasJumped |= IsFree & subject.IsOnPlateau & gap.EqualTo(0);
        if (subject.Staircase is { Edge: var edge, Count: var count })
        {
            script.Set(edge, count, when: hasJumped);
        }

        script.Set(Side, Sign(gap), when: hasJumped);
        script.Set(wasReceding, False, when: hasJumped);
        script.Set(lastPosition, Position);
        StopSliding(script, when: hasJumped);
        Node changes = hasJumped & (Differs(Side, Sign(gap)) | isNewEdge | IsSliding);
        script.Set(shallowest, double.NegativeInfinity, when: changes);
        return changes;
    }

    /// <summary>Makes the one change that is due, where it is this switch's turn. Tells where it made one.</summary>
    public Node Decide(Script script, Node isTurn)
    {
        Node slope = watchlist.SlopeOf(subject.Gap);
        Node heading = Select(subject.Gap.EqualTo(0), Sign(slope), Sign(subject.Gap));

        // Either formula is right at a kink, and most often what starts on it is about to rise.
        heading = subject.IsKink ? Select(heading.EqualTo(0), 1, heading) : heading;
        Node leavesRest = isTurn & IsFree & Side.EqualTo(0) & (Abs(heading) > 0);
        Node nearsNext = isTurn & IsFree & HasPassedFarEdge;
        Node arrives = isTurn & IsFree & ~Side.EqualTo(0) & HasCrossed;
        Node startsSliding = slide is null ? False : StartSliding(script, slide, isTurn, arrives);
        Node crosses = arrives & ~startsSliding & ((Depth < 0) | (Side * slope < 0));
        Node stopsSliding = slide is null ? False : LeaveSlide(script, slide, isTurn);
        script.Set(Side, heading, when: leavesRest);
        script.Set(Side, -Side, when: crosses | nearsNext);

        if (subject.Staircase is { } stairs)
        {
            Node givesUp = nearsNext & (Abs(slope) * timetable.Duration > MostEdgesToFollow * FarGap(stairs));
            script.Set(stairs.Edge, stairs.Edge + Side, when: nearsNext);
            script.Set(stairs.IsFollowed, False, when: givesUp);
        }

        Node hasMoved = crosses | startsSliding | stopsSliding;
        Node allowed = Smaller(Depth, 0) - (GapNoise * Magnitude.Of(subject.Gap));
        script.Set(shallowest, Select(hasMoved, double.NegativeInfinity, allowed), when: isTurn);
        script.Set(shallowest, double.PositiveInfinity, when: leavesRest | nearsNext);
        return hasMoved | leavesRest | nearsNext;
    }

    private static Node Differs(Node a, Node b) => ~a.EqualTo(b) & ~(a.IsNaN() & b.IsNaN());

    private Node TurnsClose(Slide along) => along.Held * along.Held <= -2 * along.OwnDeparture * Closeness;

    private Node FarGap(Staircase stairs) => Abs(stairs.EdgeAt(stairs.Edge + Side) - stairs.EdgeAt(stairs.Edge));

    private Node StartSliding(Script script, Slide along, Node isTurn, Node arrives)
    {
        (Node own, Node other) = (along.OwnDeparture, along.OtherDeparture);
        if (along.IsOfSecondOrder)
        {
            Node isReceding = Side * along.Held > 0;
            Node hasTurned = wasReceding & ~isReceding & TurnsClose(along);
            arrives = isTurn & IsFree & hasTurned & (Abs(subject.Gap) <= Closeness);
            script.Set(wasReceding, isReceding & IsFree, when: isTurn);
        }

        Node margin = DepartureNoise * (Abs(own) + Abs(other));
        Node starts = arrives & (own < 0) & (other <= margin);
        script.Set(along.IsSliding, True, when: starts);
        script.Set(noise, 2 * margin, when: starts);

        // The chosen side is the one with the larger share, so a share of nothing needs no mixing.
        script.Set(Side, -Side, when: starts & (own < other));
        if (along.Pin is var (state, level))
        {
            script.Set(state, level, when: starts);
            script.Set(lastPosition, subject.Staircase is null ? 0 : level, when: starts);
        }

        return starts;
    }

    private Node LeaveSlide(Script script, Slide along, Node isTurn)
    {
        Node staysOnSide = along.OwnDeparture > noise;
        Node leaves = isTurn & along.IsSliding & (staysOnSide | (along.OtherDeparture > noise));
        StopSliding(script, when: leaves);
        script.Set(Side, -Side, when: leaves & ~staysOnSide);
        return leaves;
    }

    private void StopSliding(Script script, Node when)
    {
        if (slide is not null)
        {
            script.Set(slide.IsSliding, False, when);
        }
    }
}
