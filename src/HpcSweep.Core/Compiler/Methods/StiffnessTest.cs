using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Measures whether stability, and not accuracy, kept the last explicit step short.</summary>
internal sealed class StiffnessTest(Graph graph)
{
    /// <summary>The step times the model's fastest rate. The explicit method is stable up to about 6.</summary>
    public Slot Stiffness { get; } = graph.NewSlot();

    /// <summary>The largest relative change of a state in the step.</summary>
    public Slot Change { get; } = graph.NewSlot();

    public Script Measure(OdeSystem system, StepStart start, Node[] end, Node[] errorDirection)
    {
        Node[] units = system.Each(i => 1 / (Larger(Abs(start.States[i]), Abs(end[i])) + OdeSystem.Negligible));
        Node Largest(Node[] values) => values
            .Select((value, i) => Abs(value * units[i]))
            .Aggregate((Node)0, (most, value) => Larger(value, most));

        // Two rounds of power iteration are enough, since the error already points along the fastest modes.
        Node[] once = TimesJacobian(system, errorDirection);
        Node[] twice = TimesJacobian(system, once);
        Substitution there = system.At(start.Time, start.States);
        var script = new Script();
        script.Set(Stiffness, start.Length * there.Apply(Largest(twice) / Largest(once)));
        script.Set(Change, Largest(system.Each(i => end[i] - start.States[i])));
        return script;
    }

    private static Node[] TimesJacobian(OdeSystem system, Node[] direction)
    {
        var slopes = new Slopes(system.Each(i => KeyValuePair.Create<Node, Node>(system.States[i], direction[i])));
        return Array.ConvertAll(system.Rates, rate => slopes.Of(rate.Value));
    }
}
