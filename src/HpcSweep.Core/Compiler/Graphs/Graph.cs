namespace HpcSweep.Compiler;

/// <summary>The nodes and slots of one compiled program. It keeps a single node for each distinct expression.</summary>
internal sealed class Graph
{
    private readonly HashSet<Node>.AlternateLookup<Makeup> nodes =
        new HashSet<Node>(new SameOperation()).GetAlternateLookup<Makeup>();

    private readonly List<(Slot Slot, Node Value)> initialValues = [];

    private int nodeCount;

    /// <summary>The highest <see cref="Node.Id"/> so far.</summary>
    public int NodeCount => nodeCount;

    public int SlotCount { get; private set; }

    public bool HasDots { get; private set; }

    /// <summary>What each slot from <see cref="NewMemory"/> must hold when a run begins.</summary>
    public IReadOnlyList<(Slot Slot, Node Value)> InitialValues => initialValues;

    /// <summary>The members of an array get their nodes at first use, which may be on any thread.</summary>
    public int NextId() => Interlocked.Increment(ref nodeCount);

    public Slot NewSlot(Level level = Level.Moving) => new(this, SlotCount++, level);

    /// <summary>Slots that lie side by side.</summary>
    public Slot[] NewSlots(int count, Level level = Level.Moving) =>
        [.. Enumerable.Range(0, count).Select(_ => NewSlot(level))];

    /// <summary>A slot on which arithmetic works member by member. Of length 1, it is an ordinary one.</summary>
    public Slot NewArray(int length)
    {
        var array = new Slot(this, SlotCount, Level.Moving, length);
        SlotCount += length;
        return array;
    }

    /// <summary>Moves slots side by side, as the members of a new array.</summary>
    public Slot Join(IReadOnlyList<Slot> members)
    {
        if (members is [Slot only])
        {
            return only;
        }

        Slot array = NewArray(members.Count);
        foreach ((int position, Slot member) in members.Index())
        {
            array.Adopt(member, position);
        }

        return array;
    }

    /// <summary>A slot in which a run remembers something.</summary>
    public Slot NewMemory(Node initial, Level level = Level.Moving)
    {
        Slot slot = NewSlot(level);
        Remember(slot, initial);
        return slot;
    }

    /// <summary>Such a slot with the shape of a value, which may be an array.</summary>
    public Slot NewMemoryLike(Node shape, Node initial)
    {
        Slot slot = NewArray(shape.Length);
        Remember(slot, initial);
        return slot;
    }

    /// <summary>Makes a slot one in which a run remembers something.</summary>
    public void Remember(Slot slot, Node initial) => initialValues.Add((slot, initial));

    public Node Pack(IEnumerable<Node> values) => Share(Op.Pack, [.. values], detail: null);

    /// <summary>Some single values as one array, or as the one value if they are all the same.</summary>
    public Node ArrayOf(IEnumerable<Node> values)
    {
        Node[] members = [.. values];
        return Array.TrueForAll(members, members[0].Equals) ? members[0] : Share(Op.ArrayOf, members, detail: null);
    }

    public Node Share(Op op, ReadOnlySpan<Node> operands, object? detail)
    {
        if (!nodes.TryGetValue(new Makeup(op, operands, detail), out Node? node))
        {
            HasDots |= op == Op.Dot;
            nodes.Set.Add(node = new Node(this, op, operands.ToArray(), detail));
        }

        return node;
    }

    /// <summary>What a node would be made of.</summary>
    private readonly ref struct Makeup(Op op, ReadOnlySpan<Node> operands, object? detail)
    {
        private readonly ReadOnlySpan<Node> operands = operands;

        private bool Commutes => op is Op.Add or Op.Multiply or Op.Fma or Op.Equal;

        public static Makeup Of(Node node) => new(node.Op, node.Operands, node.Detail);

        public int Hash()
        {
            int hash = (int)op + (detail?.GetHashCode() ?? 0);
            for (int i = 0; i < operands.Length; i++)
            {
                hash = (hash * 1_000_003) + HashOf(i);
            }

            return hash;
        }

        // Operands that may change places count in the order of their hashes.
        private int HashOf(int operand)
        {
            bool isSwapped = operand < 2 && Commutes && operands[0].GetHashCode() > operands[1].GetHashCode();
            return operands[isSwapped ? 1 - operand : operand].GetHashCode();
        }

        public bool Is(Node node)
        {
            ReadOnlySpan<Node> theirs = node.Operands;
            if (op != node.Op || !Equals(detail, node.Detail) || operands.Length != theirs.Length)
            {
                return false;
            }

            bool isSwapped = Commutes && !operands[0].Equals(theirs[0]);
            for (int i = 0; i < operands.Length; i++)
            {
                if (!operands[i].Equals(theirs[isSwapped && i < 2 ? 1 - i : i]))
                {
                    return false;
                }
            }

            return true;
        }
    }

    private sealed class SameOperation : IEqualityComparer<Node>, IAlternateEqualityComparer<Makeup, Node>
    {
        public bool Equals(Node? x, Node? y) => Makeup.Of(x!).Is(y!);

        public bool Equals(Makeup alternate, Node other) => alternate.Is(other);

        public int GetHashCode(Node node) => Makeup.Of(node).Hash();

        public int GetHashCode(Makeup alternate) => alternate.Hash();

        public Node Create(Makeup alternate) => throw new NotSupportedException("Only its graph makes a node.");
    }
}
