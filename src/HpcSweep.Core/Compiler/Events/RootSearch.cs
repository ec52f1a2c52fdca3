using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Finds, for each lane, the first moment in a stretch at which any signal has changed. Every probe is a
/// Runge-Kutta step of its own length, so what is found is as accurate as a whole step.
/// </summary>
internal sealed class RootSearch(Graph graph, Timetable timetable)
{
    private const double StepFraction = 1.0 / (1L << 40);
    private const double FourUlps = 1.0 / (1L << 50);

    private readonly Slot low = graph.NewMemory(0);
    private readonly Slot high = graph.NewMemory(0);
    private readonly Slot lastTime = graph.NewMemory(0);

    /// <summary>The lanes that want a probe at their time.</summary>
    public Slot Probing { get; } = graph.NewMemory(False);

    /// <summary>An input: set now and then in a long search, so that it is sure to end.</summary>
    public Slot MustBisect { get; } = graph.NewMemory(False);

    /// <summary>Whether the search found a change.</summary>
    public Slot HasFound { get; } = graph.NewMemory(False);

    public void Begin(Script script, Node target)
    {
        script.Set(low, timetable.Time);
        script.Set(lastTime, timetable.Time);
        script.Set(high, target);
        script.Set(timetable.Time, target);
        script.Set(Probing, True);
        script.Set(HasFound, False);
    }

    /// <summary>Takes in a probe and picks the next. The last probe is always just past the change.</summary>
    public void Narrow(Script script, IReadOnlyList<Signal> signals, Node hasChanged)
    {
        Slot time = timetable.Time;
        script.Set(high, time, when: hasChanged);
        script.Set(low, time, when: ~hasChanged);
        script.Set(HasFound, HasFound | hasChanged);
        script.Set(lastTime, time);
        (Node from, Node to) = (script[low], script[high]);

        Node tolerance = Max(timetable.Step * StepFraction, Abs(to) * FourUlps);
        Node guess = signals
            .Select(signal => Earliest(signal.Guess(script, hasChanged, time, lastTime), latest: to + (to - from)))
            .Aggregate(Min);
        Node isUsable = (guess >= from - tolerance) & (guess <= to + tolerance) & ~MustBisect;

        // Keeping clear of the ends lets the probe after a good guess close the bracket from the other side.
        Node inside = Min(Max(guess, from + (tolerance / 2)), to - (tolerance / 2));
        Node isOpen = to - from > tolerance;
        script.Set(time, Select(isOpen, Select(isUsable, inside, (from + to) / 2), to));
        script.Set(Probing, isOpen | (time < to));
    }

    // Of an array of guesses. One that is NaN gives minus infinity, which is just as unusable.
    private static Node Earliest(Node guesses, Node latest) => guesses.Length == 1
        ? guesses
        : latest - Largest(Select(guesses.IsNaN(), double.PositiveInfinity, latest - guesses));
}
