namespace HpcSweep.Compiler;

/// <summary>Computes <paramref name="Value"/>, or stores it if there is a <paramref name="Slot"/>.</summary>
internal sealed record Job(Node Value, Slot? Slot = null)
{
    /// <summary>Whether a helper does the work, which may overwrite every vector register.</summary>
    public bool IsCall => Slot is null && Value.Op is Op.Call or Op.Rank or Op.Pick or Op.Transform or Op.Apply;
}

/// <summary>Puts a routine's work in a line, so that no slot is written while its old value is still wanted.</summary>
internal sealed class Schedule
{
    private const int DeepestInlineTree = 4;

    private readonly Func<Node, bool> isInMemory;
    private readonly HashSet<Node> inlined = [];
    private readonly Dictionary<Node, int> lastReads = [];

    /// <param name="early">A write that comes before everything that it does not need: a kernel's interrupt.</param>
    /// <param name="writes">The other writes.</param>
    /// <param name="order">Values in the order in which they are best computed.</param>
    /// <param name="isInMemory">Tells which values are computed elsewhere and only read here.</param>
    /// <param name="interleave">How the vectors will share the jobs.</param>
    public Schedule(
        Job? early,
        IReadOnlyList<Job> writes,
        IEnumerable<Node> order,
        Func<Node, bool> isInMemory,
        Interleave interleave)
    {
        this.isInMemory = isInMemory;
        (Vectors, Lockstep) = interleave;
        Node[] earlyValues = early is null ? [] : [early.Value];
        Node[] values = [.. earlyValues, .. writes.Select(write => write.Value)];
        List<Node> needed = Traversal.OperandsFirst(values, isInMemory);
        ChooseInlineTrees(needed, values);

        List<Node> computed = Computations([.. earlyValues, .. order.Where(needed.ToHashSet().Contains), .. values]);
        int earlyCount = Computations(earlyValues).Count;
        computed = [.. Weave(computed[..earlyCount]), .. Weave(computed[earlyCount..])];

        // A copy into a slot that nothing reads is made first. Others go through a register, so two slots can swap.
        HashSet<Node> read = [.. needed.SelectMany(node => node.Operands), .. values];
        ILookup<bool, Job> isPlainCopy = writes.ToLookup(write => write.Value is Slot && !read.Contains(write.Slot!));
        computed.InsertRange(earlyCount, isPlainCopy[false].Select(write => write.Value).OfType<Slot>().Distinct());
        PlaceWrites(computed, earlyCount, early, [.. isPlainCopy[true]], [.. isPlainCopy[false]]);
    }

    public int Vectors { get; }

    public int Lockstep { get; }

    public List<Job> Jobs { get; } = [];

    /// <summary>How many jobs the early write takes.</summary>
    public int? Gate { get; private set; }

    /// <summary>Whether a node is computed as part of its user, not as a job of its own.</summary>
    public bool IsInlined(Node node) => inlined.Contains(node);

    /// <summary>The values that a job reads.</summary>
    public Node[] Inputs(Job job) => job.Slot is not null || job.Value is Slot ? [job.Value] : Leaves(job.Value);

    private Node[] Leaves(Node node) => Array.Exists(node.Operands, IsInlined)
        ? [.. node.Operands.SelectMany(operand => IsInlined(operand) ? Leaves(operand) : [operand])]
        : node.Operands;

    // A negation is folded into the FMA that uses it, and a comparison into its select, only within one tree.
    private void ChooseInlineTrees(List<Node> needed, Node[] roots)
    {
        Dictionary<Node, int> uses = Traversal.CountUses(needed, []);
        HashSet<Node> stored = [.. roots];
        var heights = new Dictionary<Node, int>();
        foreach (Node node in needed.Where(node => !stored.Contains(node)))
        {
            bool isMask = node.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not;
            int height = 1 + node.Operands.Max(operand => heights.GetValueOrDefault(operand));
            if (height <= DeepestInlineTree && (node.Op is Op.Negate or Op.Element || (isMask && uses[node] == 1)))
            {
                inlined.Add(node);
                heights[node] = height;
            }
        }
    }

    private List<Node> Computations(IEnumerable<Node> roots) =>
        [.. Traversal.OperandsFirst(roots, isInMemory).Where(node => !IsInlined(node))];

    private List<Node> Weave(List<Node> nodes) => Pipelining.Weave(nodes, node => Inputs(new Job(node)), Lockstep);

    private void PlaceWrites(List<Node> computed, int earlyCount, Job? early, Job[] copies, Job[] writes)
    {
        var positions = new Dictionary<Node, int>();
        foreach (Node node in computed)
        {
            positions[node] = positions.Count + 1;
            foreach (Node input in Inputs(new Job(node)))
            {
                lastReads[input] = positions.Count;
            }
        }

        ILookup<int, Job> writesAfter = writes.ToLookup(write => Math.Max(
            earlyCount, Math.Max(positions.GetValueOrDefault(write.Value), lastReads.GetValueOrDefault(write.Slot!))));
        for (int done = 0; done <= computed.Count; done++)
        {
            if (done == earlyCount && early is not null)
            {
                Jobs.Add(early);
                Gate = Jobs.Count;
            }

            Jobs.AddRange(done == earlyCount ? [.. copies, .. writesAfter[done]] : writesAfter[done]);
            if (done < computed.Count)
            {
                Jobs.Add(new Job(computed[done]));
            }
        }
    }
}
