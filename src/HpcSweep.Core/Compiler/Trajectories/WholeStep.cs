namespace HpcSweep.Compiler;

/// <summary>The body of the kernel: one whole step of the grid, in every lane.</summary>
internal sealed class WholeStep
{
    /// <param name="graph">The program's graph.</param>
    /// <param name="timetable">The grid of steps.</param>
    /// <param name="stepper">The method.</param>
    /// <param name="interrupt">Where the step that has just ended needs a closer look; null if none ever does.</param>
    public WholeStep(Graph graph, Timetable timetable, FixedStepper stepper, Node? interrupt)
    {
        if (interrupt is not null)
        {
            Node now = timetable.TimeOfStep(timetable.StepIndex);
            Interrupt = new Job(new Substitution().Replace(timetable.Time, now).Apply(interrupt), graph.NewSlot());
            stepper.MoveOriginHere(Script);
        }

        stepper.WholeStep(Script);

        IEnumerable<Node> values = Script.Writes.Select(write => write.Value).Append(Interrupt?.Value ?? 0);
        if (Traversal.Moving(values).Contains(timetable.StepIndex))
        {
            Script.Set(timetable.StepIndex, timetable.StepIndex + 1);
        }
    }

    public Script Script { get; } = new();

    public Job? Interrupt { get; }
}
