namespace HpcSweep.Compiler;

/// <summary>
/// Plans the routines of one program. Values that change less often than a routine runs are lifted out of it into
/// slots, which <see cref="PlanLifted"/> then gives routines of their own.
/// </summary>
internal sealed class Assembler
{
    private readonly Graph graph;
    private readonly Substitution lowering;
    private readonly OrderedDictionary<Node, Slot> lifted = [];
    private readonly OrderedDictionary<LookupTable, Slot[]> tables = [];
    private readonly MatrixProducts matrices = new();
    private readonly List<double> literals = [];
    private int scratchSlots;

    /// <param name="graph">The graph of every script that will be planned.</param>
    /// <param name="vector">The vectors to compute with.</param>
    /// <param name="placeholders">Slots that stand for a constant wherever they are still left.</param>
    public Assembler(Graph graph, VectorType vector, params (Slot Slot, Node Value)[] placeholders)
    {
        this.graph = graph;
        lowering = new Substitution((_, node) => Processor.Tune(InlinesFunctions ? VectorMath.Expand(node) : node));
        foreach ((Slot slot, Node value) in placeholders)
        {
            lowering.Replace(slot, value);
        }

        Layout = new Lazy<Layout>(() => LayOut(vector));
    }

    /// <summary>Its value must not be asked for until everything is planned.</summary>
    public Lazy<Layout> Layout { get; }

    /// <summary>Whether to use <see cref="VectorMath"/>. Set it before anything that moves is planned.</summary>
    public bool InlinesFunctions { get; set; }

    /// <summary>Plans a script, without its values up to the level <paramref name="lift"/>.</summary>
    public Routine Plan(string name, Script script, Level lift = Level.Set, int vectors = 1) =>
        new(name, Allocate(Arrange(script, lift, interrupt: null, vectors), vectors, loops: false), Layout, vectors);

    /// <summary>Plans the hot loop. <paramref name="interrupt"/> is written before each step.</summary>
    public Kernel PlanKernel(Script step, Job? interrupt, int vectors)
    {
        List<Chunk> chunks = Allocate(Arrange(step, Level.Piece, interrupt, vectors), vectors, loops: true);
        return new Kernel(chunks, interrupt?.Slot, vectors, Layout);
    }

    /// <summary>What one run of a script costs, apart from the work of the set or the piece.</summary>
    public Workload Measure(Script script) => Workload.Of(script.Values.Select(lowering.Apply));

    /// <summary>The operations of a script before it is tuned to this processor.</summary>
    public int CountOperations(Script script)
    {
        var untuned = new Substitution((_, node) => InlinesFunctions ? VectorMath.Expand(node) : node);
        return Workload.Of(script.Values.Select(untuned.Apply)).Operations;
    }

    /// <summary>The routines that compute what was lifted: once for a set, and again for each piece.</summary>
    public (Routine Prepare, Routine Refresh) PlanLifted()
    {
        Routine refresh = Plan("Refresh", Lifted(level => level == Level.Piece));
        return (Plan("Prepare", Lifted(level => level < Level.Piece), Level.Constant), refresh);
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

    private Schedule Arrange(Script script, Level lift, Job? interrupt, int vectors)
    {
        Job[] writes = [.. script.Writes.Select(write => new Job(write.Value, write.Slot))];
        IEnumerable<Node> values = writes.Append(interrupt).OfType<Job>().Select(job => job.Value);
        Substitution? withoutDots = matrices.Resolve(values, lift);
        Node Lower(Node value) => lowering.Apply(withoutDots?.Apply(value) ?? value);
        Job LowerJob(Job job) => job with { Value = Lower(job.Value) };

        return new Schedule(
            interrupt is null ? null : LowerJob(interrupt),
            [.. writes.Select(LowerJob).Where(write => write.Value != write.Slot)],
            script.Order.Select(Lower),
            isInMemory: node => node is Slot || node.Level <= lift,
            vectors);
    }

    private List<Chunk> Allocate(Schedule schedule, int vectors, bool loops)
    {
        var allocator = new RegisterAllocator(schedule, SlotOf, vectors, loops);
        scratchSlots = Math.Max(scratchSlots, allocator.Scratch.Size);
        foreach (Chunk chunk in allocator.Chunks)
        {
            chunk.Preamble.ForEach(instruction => CollectConstants(instruction.Value));
            chunk.Instructions.ForEach(instruction => CollectConstants(instruction.Value));
        }

        return allocator.Chunks;
    }

    private void CollectConstants(Operand operand)
    {
        if (operand is Literal literal)
        {
            literals.Add(literal.Value);
        }
        else if (operand is Operation operation)
        {
            if (operation.Node.Detail is LookupTable table && !tables.ContainsKey(table))
            {
                tables[table] = graph.NewSlots(table.IsConstant ? 0 : table.Entries.Count, table.Level);
            }

            Array.ForEach(operation.Operands, CollectConstants);
        }
    }

    private Slot SlotOf(Node value)
    {
        if (value is Slot slot)
        {
            return slot;
        }

        return lifted.TryGetValue(value, out Slot? known) ? known : lifted[value] = graph.NewSlot(value.Level);
    }

    private Layout LayOut(VectorType vector)
    {
        var constants = new ConstantPool(literals, tables.Keys.Where(table => table.IsConstant));
        Dictionary<LookupTable, Slot> tableSlots =
            tables.Where(table => !table.Key.IsConstant).ToDictionary(table => table.Key, table => table.Value[0]);
        return new Layout(vector, graph.SlotCount, scratchSlots, constants, tableSlots);
    }
}
