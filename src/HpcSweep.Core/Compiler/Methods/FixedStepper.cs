using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>RK4 on a grid of equal steps. Any point after the origin is one step from it.</summary>
internal sealed class FixedStepper(Graph graph, Timetable timetable, OdeSystem system) : IStepper
{
    private readonly Slot[] states = system.States;
    private readonly Slot[] origin = graph.NewSlots(system.States.Length);
    private readonly RungeKutta4 method = new(timetable.Time, system.States, system.Rates);

    public Slot OriginTime { get; } = graph.NewMemory(timetable.Start);

    /// <summary>An input: with 1 a probe goes only half way, and with 2 it goes the rest of it.</summary>
    public Slot Half { get; } = graph.NewMemory(0);

    public void WholeStep(Script script)
    {
        Node start = timetable.TimeOfStep(timetable.StepIndex);
        Node end = timetable.TimeOfStep(timetable.StepIndex + 1);
        method.Step(script, [.. states], start, timetable.Step, end);
    }

    public void Probe(Script script)
    {
        Node middle = (OriginTime + timetable.Time) / 2;
        Node start = Select(Half.EqualTo(2), middle, OriginTime);
        Node end = Select(Half.EqualTo(1), middle, timetable.Time);
        Node[] y = [.. states.Zip(origin, (state, atOrigin) => Select(Half.EqualTo(2), state, atOrigin))];
        method.Step(script, y, start, end - start, end);
    }

    public Substitution Peek(Script script, Node time)
    {
        var step = new Script();
        method.Step(step, [.. origin], OriginTime, time - OriginTime, time);
        script.ComputeNext(step.Order);

        Substitution there = new Substitution().Replace(timetable.Time, time);
        foreach (Slot state in states)
        {
            there.Replace(state, Select(time.EqualTo(timetable.Time), state, step[state]));
        }

        return there;
    }

    public void MoveOriginHere(Script script, Node? when = null) =>
        script.Set(origin, states.Select(state => script[state]), when);

    public void ReturnToOrigin(Script script, Node when) => script.Set(states, origin, when);
}
