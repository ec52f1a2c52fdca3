using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>The largest value of the subject, and when it was first reached.</summary>
internal sealed class Highest(SummaryContext context, Node subject) : Accumulator(subject)
{
    // A later value must be higher by more than rounding, and than the overshoot of an event, to move the time.
    private const double Tie = 1e-12;

    private readonly Slot toBeat = context.Graph.NewMemory(double.NegativeInfinity);
    private readonly Slot levelToPass = context.Graph.NewMemory(double.PositiveInfinity);

    public Slot Value { get; } = context.Graph.NewMemory(double.NegativeInfinity);

    public Slot Time { get; } = context.Graph.NewMemory(double.NaN);

    public override void Watch(Node isRunning)
    {
        if (Subject.IsMoving)
        {
            context.Watchlist.WatchCrests(Subject, isRunning, levelToPass);
        }
    }

    public override void Reset(Script script, Node when)
    {
        script.Set(Value, double.NegativeInfinity, when);
        script.Set(toBeat, double.NegativeInfinity, when);
    }

    public override void Observe(Script script, Node value, Node when)
    {
        Node isRecord = when & (value > script[toBeat]);
        script.Set(Value, Max(script[Value], value), when);

        // A climb goes on to its end, even where it has become too slow to show in the value.
        Node isClimbing = isRecord & (context.Watchlist.SlopeOf(Subject) > 0);
        Node margin = Select(isClimbing, -Tie, Tie) * Min(Abs(script[Value]), double.MaxValue);
        script.Set(toBeat, script[Value] + margin, when);
        script.Set(Time, context.Timetable.Time, when: isRecord);
        script.Set(Time, double.NaN, when: script[Value].IsNaN());
    }

    public override void Depart(Script script, Node isRunning) =>
        script.Set(levelToPass, Select(isRunning & ~script[Value].IsNaN(), script[toBeat], double.PositiveInfinity));
}
