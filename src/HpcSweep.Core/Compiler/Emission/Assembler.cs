namespace HpcSweep.Compiler;

/// <summary>
/// Plans the routines of one program. Values that change less often than a routine runs are lifted out of it into
/// slots, which <see cref="PlanLifted"/> then gives routines of their own.
/// </summary>
internal sealed class Assembler
{
    private readonly Graph graph;
    private readonly VectorType vector;
    private readonly Substitution lowering;
    private readonly OrderedDictionary<Node, Slot> lifted = [];
    private readonly OrderedDictionary<LookupTable, Slot[]> tables = [];
    private readonly HashSet<LaneProcedure> procedures = [];
    private readonly HashSet<Slot> lastInputs = [];
    private readonly MatrixProducts matrices = new();
    private readonly HashSet<Node> literals = [0, .. InstructionSelector.OwnConstants];
    private readonly ArrayPool arrays;
    private readonly Dictionary<Subroutine, Lazy<Code>> subroutines = [];

    /// <param name="graph">The graph of every script that will be planned.</param>
    /// <param name="vector">The vectors to compute with.</param>
    /// <param name="placeholders">Slots that stand for a constant wherever they are still left.</param>
    public Assembler(Graph graph, VectorType vector, params (Slot Slot, Node Value)[] placeholders)
    {
        this.graph = graph;
        this.vector = vector;
        arrays = new ArrayPool(graph);
        lowering = new Substitution((_, node) => Processor.Tune(InlinesFunctions ? VectorMath.Expand(node) : node));
        foreach ((Slot slot, Node value) in placeholders)
        {
            lowering.Replace(slot, value);
        }

        Layout = new Lazy<Layout>(LayOut);
    }

    /// <summary>Its value must not be asked for until everything is planned.</summary>
    public Lazy<Layout> Layout { get; }

    /// <summary>Whether to use <see cref="VectorMath"/>. Set it before anything that moves is planned.</summary>
    public bool InlinesFunctions { get; set; }

    /// <summary>Plans a script, without its values up to the level <paramref name="lift"/>.</summary>
    public Routine Plan(string name, Script script, Level lift = Level.Set, int vectors = 1) =>
        new(CompileLater(name, script, lift, vectors));

    /// <summary>
    /// Plans a script that runs in frames of its own. They must be given the slots that are fixed for the set.
    /// </summary>
    public (Routine Routine, Slot[] OfSet) PlanForAnotherFrame(string name, Script script, int vectors)
    {
        lastInputs.Clear();
        Routine routine = Plan(name, script, Level.Set, vectors);
        return (routine, [.. lastInputs.Where(slot => slot.Level <= Level.Set)]);
    }

    /// <summary>Plans the hot loop. <paramref name="interrupt"/> is written before each step.</summary>
    /// <param name="step">Its body.</param>
    /// <param name="interrupt">The mask that stops it.</param>
    /// <param name="states">How many values one step hands to the next.</param>
    /// <param name="vectors">How many vectors make a bundle; null to choose.</param>
    public Kernel PlanKernel(Script step, Job? interrupt, int states, int? vectors)
    {
        if (step.HasArrays)
        {
            return PlanKernelOverArrays(step, interrupt);
        }

        Workload workload = Measure(step);
        Interleave best = X64Backend.Serves(vector)
            ? workload.BestInGroups(states)
            : Interleave.InLockstep(vectors ?? workload.BestInterleave(states));
        Func<Interleave, Schedule> schedule = Arrange(step, Level.Piece, interrupt);
        Lazy<Code>[] compiled = [.. Enumerable.Range(1, vectors ?? best.Vectors)
            .Select(count => CompileLater("Kernel", schedule, best.For(count), loops: true))];
        return new Kernel(compiled, interrupt?.Slot);
    }

    /// <summary>What one run of a script costs, apart from the work of the set or the piece.</summary>
    public Workload Measure(Script script) => Workload.Of(script.Values.Select(lowering.Apply));

    /// <summary>The operations of a script before it is tuned to this processor.</summary>
    public int CountOperations(Script script)
    {
        var untuned = new Substitution((_, node) => VectorMath.Expand(node));
        IEnumerable<Node> values = InlinesFunctions ? script.Values.Select(untuned.Apply) : script.Values;
        return Traversal.Moving(values).Sum(Workload.OperationsOf);
    }

    /// <summary>The routines that compute what was lifted: once for a set, and again for each piece.</summary>
    public (Routine Prepare, Routine Refresh) PlanLifted()
    {
        Routine refresh = Plan("Refresh", Lifted(level => level == Level.Piece));
        return (Plan("Prepare", Lifted(level => level < Level.Piece), Level.Constant), refresh);
    }

    // One vector is enough: the members of an array are as independent as the vectors of a bundle.
    private Kernel PlanKernelOverArrays(Script step, Job? interrupt)
    {
        Script watch = interrupt is null ? new Script() : Script.Of(x => x.Set(interrupt.Slot!, interrupt.Value));
        Lazy<Code> before = CompileLater("Interrupt", watch, Level.Piece, vectors: 1);
        Lazy<Code> after = CompileLater("Kernel", step, Level.Piece, vectors: 1);
        Code Join() =>
            Code.InTurn([before.Value, after.Value]) with { MethodsBeforeGate = before.Value.Methods.Length };
        return new Kernel([new Lazy<Code>(Join)], interrupt?.Slot);
    }

    private Lazy<Code> CompileLater(string name, Script script, Level lift, int vectors)
    {
        if (!script.HasArrays)
        {
            return CompileLater(name, Arrange(script, lift, interrupt: null), Interleave.InLockstep(vectors), false);
        }

        Lazy<Code>[] parts =
            [.. new ArrayScript(graph, script, arrays).Parts.Select(part => CompileLater(name, part, lift, vectors))];
        return new(() => Code.InTurn(Array.ConvertAll(parts, part => part.Value)));
    }

    private Lazy<Code> CompileLater(string name, ArrayPart part, Level lift, int vectors)
    {
        Lazy<Layout> layout = Layout;
        switch (part)
        {
            case ArrayLoop loop:
                return new(() => Code.ForEachFrame(loop.ToMethod(layout.Value), 0, vectors, layout.Value));
            case SubroutineCall call:
                if (!subroutines.TryGetValue(call.Subroutine, out Lazy<Code>? body))
                {
                    body = subroutines[call.Subroutine] = CompileLater("Body", call.Subroutine.Body, Level.Piece, 1);
                }

                return new(() => Code.ForEachFrame(
                    call.ToMethod(body.Value, layout.Value), body.Value.ScratchLength, vectors, layout.Value));
            default:
                return CompileLater(name, ((StraightCode)part).Script, lift, vectors);
        }
    }

    private Script Lifted(Func<Level, bool> wanted)
    {
        var script = new Script();
        foreach ((Node value, Slot slot) in lifted.Where(entry => wanted(entry.Key.Level)))
        {
            script.Set(slot, value);
        }

        foreach ((LookupTable table, Slot[] slots) in tables.Where(entry => wanted(entry.Key.Level)))
        {
            script.Set(slots, table.Entries);
        }

        return script;
    }

    // All that adds to the graph happens here. Scheduling only reads it, so it can wait for any thread to need it.
    private Func<Interleave, Schedule> Arrange(Script script, Level lift, Job? interrupt)
    {
        Job[] writes = [.. script.Writes.Select(write => new Job(write.Value, write.Slot))];
        IEnumerable<Node> values = writes.Append(interrupt).OfType<Job>().Select(job => job.Value);
        Substitution? withoutDots = graph.HasDots ? matrices.Resolve(values, lift) : null;
        Node Lower(Node value) => lowering.Apply(withoutDots?.Apply(value) ?? value);
        Job LowerJob(Job job) => job with { Value = Lower(job.Value) };
        bool IsInMemory(Node node) => node.Op == Op.Load || node.Level <= lift;

        Job? early = interrupt is null ? null : LowerJob(interrupt);
        Job[] changes = [.. writes.Select(LowerJob).Where(write => write.Value != write.Slot)];
        Node[] order = [.. script.Order.Select(Lower)];
        ReserveInputs([.. changes.Prepend(early).OfType<Job>().Select(job => job.Value)], IsInMemory);
        return interleave => new Schedule(early, changes, order, IsInMemory, interleave);
    }

    private Lazy<Code> CompileLater(string name, Func<Interleave, Schedule> schedule, Interleave interleave, bool loops)
    {
        Lazy<Layout> layout = Layout;
        return new(() => Code.Of(name, schedule(interleave), layout.Value, loops));
    }

    // Finds a place for every constant, lifted value and table that the values are computed from.
    private void ReserveInputs(Node[] values, Func<Node, bool> isInMemory)
    {
        void Reserve(Node input)
        {
            if (input.IsConstant)
            {
                literals.Add(input);
            }
            else if (isInMemory(input))
            {
                lastInputs.Add(input as Slot ?? Lift(input));
            }
        }

        Array.ForEach(values, Reserve);
        foreach (Node node in Traversal.OperandsFirst(values, isInMemory))
        {
            foreach (Node operand in node.Operands)
            {
                Reserve(operand);
            }

            if (node.Detail is LaneProcedure procedure)
            {
                procedures.Add(procedure);
            }
            else if (node.Detail is LookupTable table)
            {
                lastInputs.UnionWith(SlotsOf(table));
            }
        }
    }

    private Slot Lift(Node value) =>
        lifted.TryGetValue(value, out Slot? slot) ? slot : lifted[value] = graph.NewSlot(value.Level);

    private Slot[] SlotsOf(LookupTable table) => tables.TryGetValue(table, out Slot[]? slots)
        ? slots
        : tables[table] = graph.NewSlots(table.IsConstant ? 0 : table.Entries.Count, table.Level);

    private Layout LayOut()
    {
        // AVX2 cannot broadcast an operand as it reads it.
        int copies = X64Backend.Serves(vector) && vector.Lanes <= 4 ? vector.Width : 1;
        var constants = new ConstantPool(literals, copies, tables.Keys.Where(table => table.IsConstant));
        return new Layout(vector, graph.SlotCount, constants, lifted, tables, [.. procedures]);
    }
}
