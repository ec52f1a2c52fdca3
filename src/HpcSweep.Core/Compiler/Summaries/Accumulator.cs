namespace HpcSweep.Compiler;

/// <summary>What a summary may use while it is built.</summary>
internal sealed record SummaryContext(
    Graph Graph, Timetable Timetable, Watchlist Watchlist, List<(Slot, Node)> Integrands);

/// <summary>
/// Reduces a subject over a run with no stored stepper. It is shown marks in order of time: both sides of every
/// stop and event, and every moment that its own signals ask for.
/// </summary>
internal abstract class Accumulator(Node subject)
{
    public Node Subject => subject;

    /// <summary>Asks for the marks that it needs, wherever it is running.</summary>
    public abstract void Watch(Node isRunning);

    public abstract void Reset(Script script, Node when);

    /// <summary>Takes in a mark: the subject's value at the current time.</summary>
    public abstract void Observe(Script script, Node value, Node when);

    /// <summary>Updates what its test after each step compares with, before the kernel goes on.</summary>
    public virtual void Depart(Script script, Node isRunning)
    {
    }
}
