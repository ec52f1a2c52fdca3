namespace HpcSweep.Compiler;

/// <summary>A state in which two trajectories can be compared on their way.</summary>
/// <param name="Origin">Its value at the start of the last step.</param>
/// <param name="Highest">The largest size that it has had.</param>
/// <param name="IsReadInTails">Whether its digits matter when it is far below that.</param>
internal sealed record Witness(Slot Origin, Slot Highest, bool IsReadInTails);

/// <summary>The routines of an embedded method, with which each lane varies its own step.</summary>
internal sealed class VaryingRoutines : Stepping
{
    // A longer kernel no longer fits in the processor's cache of decoded instructions.
    private const int MostOperationsInKernel = 2500;

    // The stages of more vectors crowd the registers, which costs more than the waits that they fill.
    private const int MostVectors = 2;

    private readonly Graph graph;

    /// <param name="assembler">Plans the routines.</param>
    /// <param name="parts">The model, and what looks on.</param>
    /// <param name="stepper">The stepper of <paramref name="method"/>.</param>
    /// <param name="method">The method.</param>
    /// <param name="limit">The longest step from a point that the model's functions allow.</param>
    /// <param name="vectors">How many vectors the kernel interleaves; null to choose.</param>
    public VaryingRoutines(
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
        WatchesPeaks = parts.Watchlist.HasPeaks;
        OperationsPerStep = assembler.CountOperations(step);
        Vectors = vectors ?? BestInterleave(assembler, step, parts.System.States.Length);
        Kernel = assembler.Plan("Kernel", step, Level.Piece, Vectors);
        FlushTiny = assembler.Plan("FlushTiny", stepper.FlushTiny(), Level.Piece);
        Script dense = stepper.PrepareDenseOutput();
        DenseOutput = assembler.Plan("DenseOutput", dense, Level.Piece);
        DenseOutputOfBundle = Vectors > 1 && parts.HasTracks
            ? assembler.Plan("DenseOutput", dense, Level.Piece, Vectors)
            : DenseOutput;
        var first = new Script(parts.Locating.Moving);
        stepper.Controller.Begin(first, parts.System, method);
        FirstStep = assembler.Plan("FirstStep", first, Level.Piece);
        Node[] origins = parts.System.Arrays.Spread(stepper.LastStart.States);
        MovingOrigin = [.. origins.Take(parts.Model.MovingStates.Length).Cast<Slot>()];
        Witnesses = ChooseWitnesses(parts, MovingOrigin, parts.System.Arrays.Spread(stepper.Highest));
        OriginTime = (Slot)stepper.LastStart.Time;
        LastPoint = PlanLastPoint(assembler, parts, stepper.LastStart);
        graph = parts.Graph;
        Slot isCaught = graph.NewSlot();
        Node atPole = PoleTest.IsCaught(parts.System, parts.Model.Slopes, stepper.LastStart);
        Pole = (isCaught, assembler.Plan("Pole", Script.Of(script => script.Set(isCaught, atPole)), Level.Piece));
        if (method is DormandPrince8 { ErrorDirection: var direction })
        {
            var test = new StiffnessTest(parts.Graph);
            Script measure = test.Measure(parts.System, stepper.LastStart, stepper.LastEnd, direction);
            Stiffness = (test, assembler.Plan("Stiffness", measure, Level.Piece));
        }
        else if (method is Rodas5P { Jacobian.InStates: var entries })
        {
            var jacobian = new LocalJacobian(parts.Graph, parts.System, entries, stepper);
            Jacobian = (jacobian.Blocks, assembler.Plan("Jacobian", jacobian.Fill, Level.Piece));
        }
    }

    public VaryingStepper Stepper { get; }

    /// <summary>One attempt at a step in every lane of a bundle.</summary>
    public Routine Kernel { get; }

    /// <inheritdoc cref="VaryingStepper.FlushTiny"/>
    public Routine FlushTiny { get; }

    public Routine DenseOutput { get; }

    /// <summary>The same for a whole bundle, if the sweep has tracks.</summary>
    public Routine DenseOutputOfBundle { get; }

    public Routine FirstStep { get; }

    /// <summary>Null for the stiff method.</summary>
    public (StiffnessTest Test, Routine Measure)? Stiffness { get; }

    /// <inheritdoc cref="PoleTest"/>
    public (Slot IsCaught, Routine Test) Pole { get; }

    /// <summary>Null for the explicit method.</summary>
    public (LocalJacobian.Block[] Blocks, Routine Fill)? Jacobian { get; }

    public bool IsStiff => Jacobian is not null;

    /// <inheritdoc cref="Watchlist.HasPeaks"/>
    public bool WatchesPeaks { get; }

    /// <summary>The model's moving states at the start of the last step.</summary>
    public Slot[] MovingOrigin { get; }

    public Slot OriginTime { get; }

    /// <summary>The states that the outputs read, or all of them if they read none directly.</summary>
    public Witness[] Witnesses { get; }

    /// <summary>
    /// The slots in which a trajectory remembers anything between steps. They correspond one to one under every
    /// method, since no method has a memory of its own.
    /// </summary>
    public Slot[] Memory =>
        [.. graph.InitialValues.Select(x => x.Slot).Concat(Stepper.StatesBetweenSteps).SelectMany(x => x.Members)];

    /// <summary>The time at the start of the last step, then every state as written, then the events' times.</summary>
    public (Slot[] Slots, Routine Fill) LastPoint { get; }

    private int BestInterleave(Assembler assembler, Script step, int states)
    {
        int most = Math.Min(MostOperationsInKernel / OperationsPerStep, MostVectors);
        return most > 1 ? Math.Min(assembler.Measure(step).BestInterleave(states), most) : 1;
    }

    private static Witness[] ChooseWitnesses(KernelParts parts, Slot[] origins, Node[] highest)
    {
        (Slot[] states, OdeSystem system) = (parts.Model.MovingStates, parts.System);
        HashSet<Node> reported = [.. Enumerable.Range(0, system.States.Length)
            .Where(system.IsReadInTails)
            .SelectMany(system.Arrays.MembersOf)
            .Select(member => system.Arrays.Singles[member])];
        HashSet<Node> read = [.. reported, .. Traversal.Moving(parts.Summaries.Subjects)];
        bool readsNone = !states.Any(read.Contains);
        return
        [
            .. from i in Enumerable.Range(0, states.Length)
               where readsNone || read.Contains(states[i])
               select new Witness(origins[i], (Slot)highest[i], reported.Contains(states[i])),
        ];
    }

    private static (Slot[], Routine) PlanLastPoint(Assembler assembler, KernelParts parts, StepStart start)
    {
        var script = new Script();
        Slot Hold(Node value)
        {
            Slot slot = parts.Graph.NewSlot();
            script.Set(slot, value);
            return slot;
        }

        Substitution there = parts.System.At(start.Time, start.States);
        IEnumerable<Node> states = parts.Model.States.Values.Select(state => there.Apply(state.Value));
        Node[] values = [start.Time, .. states, .. parts.Model.EventTimes.Values];
        Slot[] slots = Array.ConvertAll(values, value => value as Slot ?? Hold(value));
        return (slots, assembler.Plan("LastPoint", script, Level.Set));
    }
}
