namespace HpcSweep.Compiler;

/// <summary>Rebuilds expressions with some nodes replaced. It remembers what it has rebuilt.</summary>
/// <param name="expand">Sees every node before and after it is rebuilt, and may give another in its place.</param>
internal sealed class Substitution(Func<Node, Node, Node>? expand = null)
{
    private readonly Dictionary<int, Node> resultsById = [];

    /// <summary>Is asked about each node first. If it gives a replacement, the operands are not looked at.</summary>
    public Func<Node, Node?>? Lookup { get; init; }

    public Substitution Replace(Node original, Node replacement)
    {
        resultsById[original.Id] = replacement;
        return this;
    }

    public Node Apply(Node root)
    {
        if (!root.IsConstant && !resultsById.ContainsKey(root.Id))
        {
            Traversal.Walk(root, NeedsRebuilding, Rebuild);
        }

        return Rebuilt(root);
    }

    private bool NeedsRebuilding(Node node)
    {
        if (resultsById.ContainsKey(node.Id))
        {
            return false;
        }

        return Lookup?.Invoke(node) is not { } replacement || !resultsById.TryAdd(node.Id, replacement);
    }

    private void Rebuild(Node node)
    {
        Node[]? changed = null;
        for (int i = 0; i < node.Operands.Length; i++)
        {
            if (Rebuilt(node.Operands[i]) is var operand && operand != node.Operands[i])
            {
                (changed ??= [.. node.Operands])[i] = operand;
            }
        }

        Node rebuilt = changed is null ? node : node.With(changed);
        resultsById[node.Id] = expand?.Invoke(node, rebuilt) ?? rebuilt;
    }

    private Node Rebuilt(Node node) => node.IsConstant ? node : resultsById[node.Id];
}
