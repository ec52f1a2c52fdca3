namespace HpcSweep.Compiler;

/// <summary>The routines of RK4 on a grid. The body of its kernel is one whole step, in every lane.</summary>
internal sealed class FixedRoutines : Stepping
{
    public FixedRoutines(Assembler assembler, KernelParts parts, FixedStepper stepper, int? vectors)
    {
        (Graph graph, Timetable timetable, _, OdeSystem system, Watchlist watchlist, MarkScripts locating, _) = parts;
        var step = new Script();
        Job? interrupt = null;
        if (watchlist.Signals.Count > 0)
        {
            Substitution now = new Substitution().Replace(timetable.Time, timetable.TimeOfStep(timetable.StepIndex));
            interrupt = new Job(now.Apply(locating.Active & ~watchlist.IsQuiet), graph.NewSlot());
            stepper.MoveOriginHere(step);
        }

        stepper.WholeStep(step);
        if (Traversal.Moving([.. step.Values, interrupt?.Value ?? 0]).Contains(timetable.StepIndex))
        {
            step.Set(timetable.StepIndex, timetable.StepIndex + 1);
        }

        OperationsPerStep = assembler.CountOperations(step);
        Half = stepper.Half;
        Interrupt = interrupt?.Slot;
        Kernel = assembler.PlanKernel(step, interrupt, system.States.Length, vectors);
        Vectors = Kernel.Vectors;
        KeepOrigin = assembler.Plan("KeepOrigin", Script.Of(script => stepper.MoveOriginHere(script)), Level.Piece);
        HasTinyState = graph.NewMemory(Node.False);
        Script check = locating.CheckStates();
        check.Set(HasTinyState, system.HasTinyState);
        CheckStates = assembler.Plan("CheckStates", check, Level.Piece);
        FlushTiny = assembler.Plan("FlushTiny", Script.Of(system.FlushNegligible, HasTinyState), Level.Piece);
        Script measure = Script.Of(script => parts.Summaries.MeasureScales(script), locating.Active);
        Measure = assembler.Plan("Measure", measure, Level.Piece);

        (StepsWatched, WatchedError) = (graph.NewSlot(), graph.NewMemory(0));
        var watch = new Script(locating.Active & (StepsWatched > 0));
        Node time = timetable.TimeOfStep(timetable.StepIndex);
        Node error = RoughErrorEstimate.Of(graph, watch, system, time, timetable.Step);
        watch.Set(WatchedError, Node.Fma(StepsWatched, error, WatchedError));
        stepper.Barriers.Look(watch, time);
        HasJumpedBarrier = stepper.Barriers.HasJumped;
        OperationsPerWatch = assembler.CountOperations(watch);
        Watch = assembler.Plan("Watch", watch, Level.Piece);
        WatchBundle = assembler.Plan("Watch", watch, Level.Piece, Vectors);
    }

    /// <inheritdoc cref="FixedStepper.Half"/>
    public Slot Half { get; }

    /// <summary>Null if nothing is watched. The kernel then saves itself the work of keeping the origin.</summary>
    public Slot? Interrupt { get; }

    public Kernel Kernel { get; }

    public Routine KeepOrigin { get; }

    public Routine CheckStates { get; }

    /// <summary>As of the last <see cref="CheckStates"/>.</summary>
    public Slot HasTinyState { get; }

    /// <summary>Sets negligible states to zero, in the lanes of <see cref="HasTinyState"/> alone.</summary>
    public Routine FlushTiny { get; }

    public Routine Measure { get; }

    /// <summary>Adds the rough error of the next step to <see cref="WatchedError"/>, and moves nothing.</summary>
    public Routine Watch { get; }

    /// <summary>It is the same on every processor.</summary>
    public int OperationsPerWatch { get; }

    /// <summary>A watch for all the vectors of a bundle, which fill each other's waits.</summary>
    public Routine WatchBundle { get; }

    /// <summary>An input: for how many steps the one that is watched stands.</summary>
    public Slot StepsWatched { get; }

    public Slot WatchedError { get; }

    /// <inheritdoc cref="BarrierWatch"/>
    public Slot HasJumpedBarrier { get; }
}
