using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>A set's grid of steps, and where on it the set is.</summary>
internal sealed class Timetable
{
    private const double DefaultMinStepFraction = 1.0 / (1 << 24);

    public Timetable(Graph graph, TimeSettings settings, Lowerer parameters)
    {
        Divisions = graph.NewSlot(Level.Bundle);
        Start = parameters.Number(settings.Start);
        End = parameters.Number(settings.End);
        Duration = End - Start;
        WholeStep = settings.Step is null ? Duration : parameters.Number(settings.Step);
        Step = WholeStep / Divisions;
        MinStep = settings.MinStep is null ? Duration * DefaultMinStepFraction : parameters.Number(settings.MinStep);
        StepIndex = graph.NewMemory(0);
        Time = graph.NewMemory(Start);
        Switches = new TimeSwitches(graph, Start);
    }

    /// <summary>The given step, or else the duration.</summary>
    public Node WholeStep { get; }

    /// <summary>An input: the number of steps into which <see cref="WholeStep"/> is divided.</summary>
    public Slot Divisions { get; }

    public Node Start { get; }

    public Node End { get; }

    public Node Duration { get; }

    public Node Step { get; }

    public Node MinStep { get; }

    /// <summary>The number of whole steps taken.</summary>
    public Slot StepIndex { get; }

    /// <summary><c>t</c> outside the kernel, which works it out from <see cref="StepIndex"/> instead.</summary>
    public Slot Time { get; }

    public TimeSwitches Switches { get; }

    public Node TimeOfStep(Node index) => Node.Fma(index, Step, Start);
}
