using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The <c>x</c> of <c>at(x, time_of_max(y))</c>. The run is not stored, so x is kept at every moment that may turn out
/// to be the one. As with any <c>at</c>, its value after the events of that moment is the one that counts.
/// </summary>
/// <param name="context">What summaries may use.</param>
/// <param name="subject">x.</param>
/// <param name="candidate">Holds the latest such moment.</param>
/// <param name="chosen">Holds the moment itself. A peak is known for one only some time after it.</param>
internal sealed class Companion(SummaryContext context, Node subject, Slot candidate, Slot chosen)
{
    private readonly Slot kept = context.Graph.NewMemory(double.NaN);
    private readonly Slot keptAt = context.Graph.NewMemory(double.NaN);
    private readonly Slot value = context.Graph.NewMemory(double.NaN);

    public Node ValueIn(Script script) => Select(script[chosen].IsNaN(), double.NaN, script[value]);

    /// <summary>Catches up with the accumulator, after that has been shown a mark.</summary>
    public void Follow(Script script, bool isAfterEvents)
    {
        Slot now = context.Timetable.Time;
        script.Set(value, script[kept], when: script[chosen].EqualTo(script[keptAt]));

        Node isDue = script[candidate].EqualTo(now) & (isAfterEvents ? True : ~script[keptAt].EqualTo(now));
        script.Set(kept, isAfterEvents ? context.Timetable.Switches.AtInstant(subject) : subject, when: isDue);
        script.Set(keptAt, now, when: isDue);
        script.Set(value, script[kept], when: script[chosen].EqualTo(script[keptAt]));
    }
}
