namespace HpcSweep.Compiler;

/// <summary>The routines of an embedded method, with which each lane varies its own step.</summary>
internal sealed class VaryingSteps : Stepping
{
    /// <param name="assembler">Plans the routines.</param>
    /// <param name="parts">The model, and what looks on.</param>
    /// <param name="stepper">The stepper of <paramref name="method"/>.</param>
    /// <param name="method">The method.</param>
    /// <param name="limit">The longest step from a point that the model's functions allow.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose.</param>
    public VaryingSteps(
        Assembler assembler,
        KernelParts parts,
        VaryingStepper stepper,
        IEmbeddedMethod method,
        Node limit,
        int? vectors)
    {
        var step = new Script();
        Substitution atStart = stepper.Attempt(step, parts.Locating.Active, limit, parts.Watchlist.IsQuietBetween);
        parts.Summaries.MeasureScales(step, atStart);

        Stepper = stepper;
        Vectors = vectors ?? assembler.Measure(step).BestInterleave(parts.System.States.Length);
        OperationsPerStep = assembler.CountOperations(step);
        Kernel = assembler.Plan("Kernel", step, Level.Piece, Vectors);
        DenseOutput = assembler.Plan("DenseOutput", stepper.PrepareDenseOutput(), Level.Piece);
        var first = new Script(parts.Locating.Moving);
        stepper.Controller.Begin(first, parts.System, method);
        FirstStep = assembler.Plan("FirstStep", first, Level.Piece);
        if (method is DormandPrince8 { ErrorDirection: var direction })
        {
            var test = new StiffnessTest(parts.Graph);
            Script measure = test.Measure(parts.System, stepper.LastStart, stepper.LastEnd, direction);
            Stiffness = (test, assembler.Plan("Stiffness", measure, Level.Piece));
        }
    }

    public VaryingStepper Stepper { get; }

    /// <summary>One attempt at a step in every lane of a bundle.</summary>
    public Routine Kernel { get; }

    public Routine DenseOutput { get; }

    public Routine FirstStep { get; }

    /// <summary>Null for the stiff method.</summary>
    public (StiffnessTest Test, Routine Measure)? Stiffness { get; }
}
