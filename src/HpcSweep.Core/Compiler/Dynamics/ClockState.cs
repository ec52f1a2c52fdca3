namespace HpcSweep.Compiler;

/// <summary>
/// A state whose rate is fixed, such as the time since the last dose. It is a straight line in time between events, so
/// the moment at which it reaches a level is known in advance, and is exact in decimal like any other such time.
/// </summary>
internal sealed class ClockState
{
    private readonly Slot setAt;
    private readonly Slot setTo;
    private readonly Slot now;

    public ClockState(Graph graph, Timetable timetable, Node initial, Node rate)
    {
        setAt = graph.NewMemory(timetable.Start, Level.Piece);
        setTo = graph.NewMemory(initial, Level.Piece);
        now = timetable.Time;
        timetable.Switches.KeepExact(setAt);
        Line = new TimeLine(rate, setTo - (rate * setAt), 1);
    }

    public TimeLine Line { get; }

    /// <summary>The writes that keep the line true when an event gives the state a value.</summary>
    public IEnumerable<(Slot Slot, Node Value)> Assign(Node value) => [(setAt, now), (setTo, value)];
}
