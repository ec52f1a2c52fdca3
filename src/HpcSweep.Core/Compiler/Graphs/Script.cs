namespace HpcSweep.Compiler;

/// <summary>
/// The writes of one <see cref="Routine"/>. A slot used as a node gives its value from before the routine;
/// the indexer gives the value written so far. Lanes outside <paramref name="lanes"/> keep every bit.
/// </summary>
internal sealed class Script(Node? lanes = null)
{
    private readonly OrderedDictionary<Slot, Node> values = [];
    private readonly List<Node> order = [];

    public IEnumerable<(Slot Slot, Node Value)> Writes =>
        values.Select(write => (write.Key, Node.Select(lanes ?? Node.True, write.Value, write.Key)));

    public IEnumerable<Node> Values => Writes.Select(write => write.Value);

    /// <summary>Whether it writes an array, or an array or a subroutine goes into what it writes.</summary>
    public bool HasArrays => lanes is { UsesArrays: true } || values.Any(x => x.Key.Length > 1 || x.Value.UsesArrays);

    /// <summary>Values in the order in which they are best computed. It is only a hint.</summary>
    public IReadOnlyList<Node> Order => order;

    public Node this[Slot slot] => values.GetValueOrDefault(slot, slot);

    public static Script Of(Action<Script> write, Node? lanes = null)
    {
        var script = new Script(lanes);
        write(script);
        return script;
    }

    public void Set(Slot slot, Node value, Node? when = null) =>
        values[slot] = Node.Select(when ?? Node.True, value, this[slot]);

    public void Set(IEnumerable<Slot> slots, IEnumerable<Node> newValues, Node? when = null)
    {
        foreach ((Slot slot, Node value) in slots.Zip(newValues))
        {
            Set(slot, value, when);
        }
    }

    public void ComputeNext(IEnumerable<Node> nodes) => order.AddRange(nodes);
}
