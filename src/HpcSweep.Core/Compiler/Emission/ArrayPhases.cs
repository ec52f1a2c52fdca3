namespace HpcSweep.Compiler;

internal enum PhaseKind
{
    Scalars,
    Loops,
    Calls,
}

/// <summary>
/// Divides a script with arrays into phases, whose kinds take turns: straight code for single values, loops over
/// arrays, and calls of subroutines. Everything is done as late as it can be, so that few values wait in memory.
/// </summary>
internal sealed class ArrayPhases
{
    private const int Kinds = 3;

    // By the nodes' ids.
    private readonly Dictionary<int, int> phases;
    private readonly Dictionary<Slot, int> lastReads = [];

    public ArrayPhases(IReadOnlyList<(Slot Slot, Node Value)> writes)
    {
        Nodes = Traversal.OperandsFirst(writes.Select(write => write.Value), node => !IsComputed(node));
        phases = new(Nodes.Count);
        foreach (Node node in Nodes)
        {
            int ready = 0;
            foreach (Node operand in node.Operands)
            {
                ready = Math.Max(ready, ReadyFor(KindOf(node), operand));
            }

            phases[node.Id] = FirstOf(KindOf(node), ready);
        }

        // Single values are written last, so that every phase reads them as they were.
        int end = writes.Select(write => ReadyFor(PhaseKind.Loops, write.Value)).DefaultIfEmpty().Max();
        int lastLoops = FirstOf(PhaseKind.Loops, end);
        Commit = FirstOf(PhaseKind.Scalars, lastLoops);
        Postpone(writes.Select(write => (write.Value, write.Slot.Length > 1 ? lastLoops : Commit)));
    }

    /// <summary>What the script computes, each after its operands.</summary>
    public List<Node> Nodes { get; }

    /// <summary>The phase that writes the single values. Only copies of arrays come after it.</summary>
    public int Commit { get; }

    public int this[Node node] => phases[node.Id];

    public static PhaseKind KindOf(int phase) => (PhaseKind)(phase % Kinds);

    /// <summary>The last phase of a kind that is not after this one.</summary>
    public static int LastOf(PhaseKind kind, int phase) => phase - ((phase - (int)kind + Kinds) % Kinds);

    public static int FirstOf(PhaseKind kind, int phase) => LastOf(kind, phase + Kinds - 1);

    /// <summary>Whatever else a script uses lies in memory, or is lifted out of it.</summary>
    public static bool IsComputed(Node node) => node.IsMoving && node is not Slot;

    /// <summary>The last phase that reads an array or any of its members; -1 if none does.</summary>
    public int LastReadOf(Slot array) => lastReads.GetValueOrDefault(array, -1);

    private static PhaseKind KindOf(Node node) => node switch
    {
        { Op: Op.Invoke or Op.Result } => PhaseKind.Calls,
        { Op: Op.ArrayOf } => PhaseKind.Scalars,
        { Op: Op.Total or Op.Largest } or { Length: > 1 } => PhaseKind.Loops,
        _ => PhaseKind.Scalars,
    };

    // A total is known only when its loop is over. Any other value can be used in the phase that computes it.
    private static int Delay(Node node) => node.Op is Op.Total or Op.Largest ? 1 : 0;

    private int ReadyFor(PhaseKind user, Node operand)
    {
        int phase = IsComputed(operand) ? phases[operand.Id] + Delay(operand) : 0;
        return user == PhaseKind.Scalars || operand.Length > 1 || operand.Op == Op.Invoke
            ? phase
            : FirstOf(PhaseKind.Scalars, phase);
    }

    // Loops and calls take their single values from the phase of straight code before them.
    private void Postpone(IEnumerable<(Node Value, int Phase)> roots)
    {
        var neededBy = new Dictionary<int, int>(Nodes.Count);
        void Need(Node value, int phase)
        {
            bool isHandedOver = value.Length == 1 && value.Op != Op.Invoke;
            phase = isHandedOver ? LastOf(PhaseKind.Scalars, phase) : phase;
            if (IsComputed(value))
            {
                neededBy[value.Id] = neededBy.TryGetValue(value.Id, out int other) ? Math.Min(other, phase) : phase;
            }
            else if (value is Slot slot && (slot.Array ?? slot) is { Length: > 1 } array)
            {
                lastReads[array] = Math.Max(LastReadOf(array), phase);
            }
        }

        foreach ((Node value, int phase) in roots)
        {
            Need(value, phase);
        }

        foreach (Node node in Enumerable.Reverse(Nodes))
        {
            int phase = phases[node.Id] = LastOf(KindOf(node), neededBy[node.Id] - Delay(node));
            foreach (Node operand in node.Operands)
            {
                Need(operand, phase);
            }
        }

        // A subroutine's results must be taken out before its next call.
        foreach (Node result in Nodes.Where(node => node.Op == Op.Result))
        {
            phases[result.Id] = phases[result.Operands[0].Id];
        }
    }
}
