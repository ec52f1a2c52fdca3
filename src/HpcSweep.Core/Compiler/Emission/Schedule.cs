using System.Runtime.InteropServices;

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
    private readonly HashSet<int> inlinedIds = [];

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
        using var numbers = new NodeNumbers();
        List<Node> needed = Traversal.OperandsFirst(values, isInMemory);
        needed.ForEach(node => numbers.Add(node));
        List<Node> first = [.. earlyValues, .. order.Where(node => numbers[node] >= 0)];
        int[] uses = CountUses(needed, values, numbers);
        ChooseInlineTrees(needed, values, numbers, uses);

        List<Node> computed = Computations(first.Concat(values));
        int earlyCount = Computations(earlyValues).Count;
        computed = [.. Weave(computed[..earlyCount]), .. Weave(computed[earlyCount..])];

        // A copy into a slot that nothing reads is made first. Others go through a register, so two slots can swap.
        ILookup<bool, Job> isPlainCopy = writes.ToLookup(write => write.Value is Slot && numbers[write.Slot!] < 0);
        computed.InsertRange(earlyCount, isPlainCopy[false].Select(write => write.Value).OfType<Slot>().Distinct());
        PlaceWrites(computed, earlyCount, early, [.. isPlainCopy[true]], [.. isPlainCopy[false]], numbers);
    }

    public int Vectors { get; }

    public int Lockstep { get; }

    public List<Job> Jobs { get; } = [];

    /// <summary>How many jobs the early write takes.</summary>
    public int? Gate { get; private set; }

    /// <summary>Whether a node is computed as part of its user, not as a job of its own.</summary>
    public bool IsInlined(Node node) => MayBeInlined(node) && inlinedIds.Contains(node.Id);

    /// <summary>The values that a job reads.</summary>
    public Node[] Inputs(Job job) => job.Slot is null ? Inputs(job.Value) : [job.Value];

    private static bool IsMask(Node node) =>
        node.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.And or Op.Or or Op.Not;

    private static bool MayBeInlined(Node node) => IsMask(node) || node.Op is Op.Negate or Op.Element;

    // It also numbers whatever is read from memory.
    private static int[] CountUses(List<Node> needed, Node[] roots, NodeNumbers numbers)
    {
        int[] uses = new int[needed.Count];
        foreach (Node[] operands in needed.Select(node => node.Operands).Append(roots))
        {
            foreach (Node operand in operands)
            {
                if (!numbers.Add(operand) && (uint)numbers[operand] < uses.Length)
                {
                    uses[numbers[operand]]++;
                }
            }
        }

        return uses;
    }

    private Node[] Inputs(Node node)
    {
        foreach (Node operand in node.Operands)
        {
            if (IsInlined(operand))
            {
                List<Node> leaves = [];
                AddLeaves(node, leaves);
                return [.. leaves];
            }
        }

        return node is Slot ? [node] : node.Operands;
    }

    private void AddLeaves(Node node, List<Node> leaves)
    {
        foreach (Node operand in node.Operands)
        {
            if (IsInlined(operand))
            {
                AddLeaves(operand, leaves);
            }
            else
            {
                leaves.Add(operand);
            }
        }
    }

    // A negation is folded into the FMA that uses it, and a comparison into its select, only within one tree.
    private void ChooseInlineTrees(List<Node> needed, Node[] roots, NodeNumbers numbers, int[] uses)
    {
        HashSet<int> stored = [.. roots.Select(root => root.Id)];
        int[] heights = new int[numbers.Count];
        foreach (Node node in needed.Where(node => MayBeInlined(node) && !stored.Contains(node.Id)))
        {
            int height = 1;
            foreach (Node operand in node.Operands)
            {
                height = operand.IsConstant ? height : Math.Max(height, 1 + heights[numbers[operand]]);
            }

            if (height <= DeepestInlineTree && (!IsMask(node) || uses[numbers[node]] == 1))
            {
                inlinedIds.Add(node.Id);
                heights[numbers[node]] = height;
            }
        }
    }

    private List<Node> Computations(IEnumerable<Node> roots)
    {
        List<Node> nodes = Traversal.OperandsFirst(roots, isInMemory);
        nodes.RemoveAll(IsInlined);
        return nodes;
    }

    private List<Node> Weave(List<Node> nodes) => Pipelining.Weave(nodes, Inputs, Lockstep);

    private void PlaceWrites(
        List<Node> computed, int earlyCount, Job? early, Job[] copies, Job[] writes, NodeNumbers numbers)
    {
        // For each node, how many have been computed once it is ready, and once it has been read for the last time.
        (int[] ready, int[] lastRead) = (new int[numbers.Count], new int[numbers.Count]);
        for (int done = 1; done <= computed.Count; done++)
        {
            ready[numbers[computed[done - 1]]] = done;
            foreach (Node input in Inputs(computed[done - 1]))
            {
                if (!input.IsConstant)
                {
                    lastRead[numbers[input]] = done;
                }
            }
        }

        int Find(int[] positions, Node node) => numbers[node] < 0 ? 0 : positions[numbers[node]];

        var writesAfter = new List<Job>?[computed.Count + 1];
        writesAfter[earlyCount] = [.. copies];
        foreach (Job write in writes)
        {
            int done = Math.Max(earlyCount, Math.Max(Find(ready, write.Value), Find(lastRead, write.Slot!)));
            (writesAfter[done] ??= []).Add(write);
        }

        Jobs.Capacity = computed.Count + copies.Length + writes.Length + 1;
        for (int done = 0; done <= computed.Count; done++)
        {
            if (done == earlyCount && early is not null)
            {
                Jobs.Add(early);
                Gate = Jobs.Count;
            }

            Jobs.AddRange(CollectionsMarshal.AsSpan(writesAfter[done]));
            if (done < computed.Count)
            {
                Jobs.Add(new Job(computed[done]));
            }
        }
    }
}
