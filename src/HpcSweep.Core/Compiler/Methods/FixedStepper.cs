using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>RK4 on a grid of equal steps. Any point after the origin is one step from it.</summary>
internal sealed class FixedStepper(Graph graph, Timetable timetable, OdeSystem system, BarrierWatch barriers)
    : IStepper
{
    private readonly Slot[] states = system.States;
    private readonly Slot[] origin = system.Arrays.NewSlots();
    private readonly RungeKutta4 method = new(system);
    private readonly Slot originTime = graph.NewMemory(timetable.Start);

    public Slot EndTime { get; } = graph.NewMemory(timetable.Start);

    /// <summary>An input: with 1 a probe goes only half way, and with 2 it goes the rest of it.</summary>
    public Slot Half { get; } = graph.NewMemory(0);

    public BarrierWatch Barriers => barriers;

    public void WholeStep(Script script)
    {
        Node start = timetable.TimeOfStep(timetable.StepIndex);
        Node end = timetable.TimeOfStep(timetable.StepIndex + 1);
        system.Tallies.CloseStep(script, when: True);
        method.Step(script, [.. states], start, timetable.Step, end);
    }

    // The other lanes only learn the time.
    public void Rewind(Script script, Node lanes)
    {
        Node start = timetable.TimeOfStep(timetable.StepIndex - 1);
        Node end = timetable.TimeOfStep(timetable.StepIndex);
        script.Set(originTime, start);
        script.Set(EndTime, end);
        script.Set(timetable.Time, Select(lanes, start, end));
        script.Set(states, origin, when: lanes);
        system.Tallies.ClearStep(script, when: lanes);
    }

    public void Probe(Script script)
    {
        Node middle = (originTime + timetable.Time) / 2;
        Node start = Select(Half.EqualTo(2), middle, originTime);
        Node end = Select(Half.EqualTo(1), middle, timetable.Time);
        Node[] y = [.. states.Zip(origin, (state, atOrigin) => Select(Half.EqualTo(2), state, atOrigin))];
        system.Tallies.ClearStep(script, when: ~Half.EqualTo(2));
        method.Step(script, y, start, end - start, end);
    }

    public Substitution Peek(Script script, Node time)
    {
        var step = new Script();
        system.Tallies.ClearStep(step, when: True);
        method.Step(step, [.. origin], originTime, time - originTime, time);
        script.ComputeNext(step.Order);
        Node isNow = time.EqualTo(timetable.Time);
        Node Peeked(Slot slot) => Select(isNow, slot, step[slot]);
        Substitution there = system.At(time, Array.ConvertAll(states, Peeked));
        return system.Tallies.Replace(there, state => Peeked(system.Tallies.InStep(state)));
    }

    public void MoveOriginHere(Script script, Node? when = null) =>
        script.Set(origin, states.Select(state => script[state]), when);

    public void Resume(Script script, Node isSplit)
    {
        MoveOriginHere(script, when: isSplit);
        system.Tallies.CloseStep(script, when: isSplit);
        script.Set(originTime, timetable.Time, when: isSplit);
        barriers.Look(script, timetable.Time);
    }
}
