using HpcSweep.Definition;
using HpcSweep.Language;

namespace HpcSweep.Compiler;

/// <summary>A set's span of time, its grid of steps if it has one, and where it is.</summary>
internal sealed class Timetable
{
    private const double DefaultMinStepFraction = 1.0 / (1 << 24);

    // A step must move the time by many units in its last place.
    private const double SmallestRelativeStep = 1e-13;

    // A lower crest could be rounding noise, however tight the tolerance.
    private const double LeastProminence = 1e-10;

    public Timetable(Graph graph, TimeSettings settings, Lowerer parameters)
    {
        Divisions = graph.NewSlot(Level.Bundle);
        Start = parameters.Number(settings.Start);
        End = TimeSwitches.AsDecimal(parameters.Number(settings.End), nearZero: 0);
        Duration = End - Start;
        WholeStep = settings.Step is null ? Duration : parameters.Number(settings.Step);
        StepsVary = settings.Method != Integration.Rk4;
        Step = StepsVary ? graph.NewMemory(0) : WholeStep / Divisions;
        MinStep = settings.MinStep is null ? Duration * DefaultMinStepFraction : parameters.Number(settings.MinStep);
        Coarseness = StepsVary ? graph.NewSlot(Level.Set) : 0.5;
        HighestRipple = StepsVary ? graph.NewSlot(Level.Set) : 0;
        AddedRounding = StepsVary ? graph.NewSlot(Level.Set) : 0;
        IsDisturbed = StepsVary ? AddedRounding > 0 : IsOddPowerOfTwo(Divisions);
        Prominence = Math.Max(settings.Tolerance, LeastProminence);
        SmallestSwing = settings.Tolerance * Coarseness * Coarseness * Coarseness;
        StepIndex = graph.NewMemory(0);
        Time = graph.NewMemory(Start);
        NextStop = graph.NewMemory(0);
        Switches = new TimeSwitches(graph, Start, Duration);
    }

    /// <summary>The given step, or else the duration.</summary>
    public Node WholeStep { get; }

    /// <summary>An input: the number of steps into which <see cref="WholeStep"/> is divided.</summary>
    public Slot Divisions { get; }

    public Node Start { get; }

    public Node End { get; }

    public Node Duration { get; }

    public bool StepsVary { get; }

    /// <summary>The length of the step in hand. It is a slot if steps vary.</summary>
    public Node Step { get; }

    public Node MinStep { get; }

    /// <summary>No step may be given that is shorter.</summary>
    public Node ShortestStep =>
        Node.Max(Duration / Limits.Steps, SmallestRelativeStep * Node.Max(Node.Abs(Start), Node.Abs(End)));

    /// <summary>The most steps that a set with no given step may take.</summary>
    public Node MostSteps => Node.Select(
        End > Start, Node.Max(1, Node.Floor(Duration / Node.Max(MinStep, ShortestStep) * (1 + 1e-12))), 2);

    /// <summary>With varying steps, an input. It scales every limit, so a finer trajectory is finer all over.</summary>
    public Node Coarseness { get; }

    /// <summary>With varying steps, an input: the relative height up to which a crest is put down to error.</summary>
    public Node HighestRipple { get; }

    /// <summary>The share of its size by which a curve must rise and fall to make a peak.</summary>
    public double Prominence { get; }

    /// <summary>The relative size of the swings about a switch below which a trajectory is taken to slide.</summary>
    public Node SmallestSwing { get; }

    /// <inheritdoc cref="VaryingStepper.AddedRounding"/>
    public Node AddedRounding { get; }

    /// <summary>
    /// Holds in every other trajectory of a set. Where digits are lost, such a trajectory loses them differently, so
    /// that it cannot agree with its neighbours on a result that depends on them.
    /// </summary>
    public Node IsDisturbed { get; }

    /// <summary>The number of whole steps taken.</summary>
    public Slot StepIndex { get; }

    /// <summary><c>t</c> outside the kernel, which works it out from <see cref="StepIndex"/> instead.</summary>
    public Slot Time { get; }

    /// <summary>The next time, known in advance, at which a step must end.</summary>
    public Slot NextStop { get; }

    public TimeSwitches Switches { get; }

    public Node TimeOfStep(Node index) => Node.Fma(index, Step, Start);

    // The last bit of a double's exponent is clear from 2 up to 4, from 8 up to 16, and so on.
    private static Node IsOddPowerOfTwo(Node count) => (count & BitConverter.Int64BitsToDouble(1L << 52)).EqualTo(0);
}
