using HpcSweep.Definition;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// A summary with <c>every</c>: the record among evenly spaced points. Like a <see cref="Window"/>, it starts afresh
/// when its start moves, and runs on past an end that may still move.
/// </summary>
internal sealed class SpacedSummary : Track
{
    // A later value must be higher by more than rounding to count as a new record.
    private const double Tie = 1e-12;

    private readonly Node time;
    private readonly Node score;
    private readonly Node from;
    private readonly Node to;
    private readonly bool wantsTime;
    private readonly bool wantsScore;
    private readonly Slot toBeat;
    private readonly Slot running;
    private readonly Slot closed;
    private readonly Slot lastFrom;
    private readonly Slot lastTo;
    private readonly Slot largestMagnitude;

    public SpacedSummary(Graph graph, SummaryExpr summary, Model model, Timetable timetable)
        : base(graph, summary.Spacing!, model, timetable)
    {
        time = timetable.Time;
        score = summary.Kind switch
        {
            SummaryKind.FirstTime => Select(Holds(summary.Subject), 1, double.NegativeInfinity),
            SummaryKind.Min or SummaryKind.TimeOfMin => -Number(summary.Subject),
            _ => Number(summary.Subject),
        };
        wantsScore = summary.Kind is SummaryKind.Max or SummaryKind.Min;
        wantsTime = !wantsScore && summary.Companion is null;
        Reported = wantsTime ? time : Number(summary.Companion ?? summary.Subject);
        from = summary.From is null ? double.NegativeInfinity : Number(summary.From);
        to = summary.To is null ? double.PositiveInfinity : Number(summary.To);

        IsDue = graph.NewSlot();
        toBeat = graph.NewMemory(double.NegativeInfinity);
        (running, closed) = (graph.NewMemory(double.NaN), graph.NewMemory(double.NaN));
        (lastFrom, lastTo) = (graph.NewMemory(double.NaN), graph.NewMemory(double.NaN));
        largestMagnitude = graph.NewMemory(0);

        // An event may have moved either end since the last point.
        Node record = Select(to.EqualTo(lastTo), closed, running);
        Result = new SummaryValue(
            Select(from.EqualTo(lastFrom) & (from <= to), record, double.NaN),
            wantsTime ? timetable.Duration : largestMagnitude);
    }

    /// <summary>What is kept from the point that holds the record.</summary>
    public Node Reported { get; }

    /// <summary>An input: the lanes for which the sampled time is one of this summary's points.</summary>
    public Slot IsDue { get; }

    public SummaryValue Result { get; }

    public override void Sample(Script script, Substitution there)
    {
        Node startsAfresh = IsDue & ~from.EqualTo(lastFrom);
        script.Set(toBeat, double.NegativeInfinity, when: startsAfresh);
        script.Set(running, double.NaN, when: startsAfresh);
        script.Set(closed, script[running], when: startsAfresh | (IsDue & ~to.EqualTo(lastTo)));
        script.Set([lastFrom, lastTo], [from, to], when: IsDue);

        Node now = there.Apply(time);
        Node counts = IsDue & (now >= from);
        Observe(script, there.Apply(score), there.Apply(Reported), counts);
        script.Set(closed, script[running], when: counts & (now <= to));

        Node magnitude = there.Apply(Magnitude.Of(Reported));
        Node isLargest = (magnitude > largestMagnitude) & (magnitude < double.PositiveInfinity);
        script.Set(largestMagnitude, magnitude, when: counts & isLargest);
        base.Sample(script, there);
    }

    // Nothing beats a missing value, so one makes the summary missing.
    private void Observe(Script script, Node value, Node result, Node when)
    {
        Node isRecord = when & (value > script[toBeat]);
        Node margin = wantsScore ? 0 : Tie * Min(Abs(value), double.MaxValue);
        script.Set([toBeat, running], [value + margin, result], when: isRecord);
        script.Set([toBeat, running], [double.NaN, double.NaN], when: when & value.IsNaN());
    }
}
