using System.Runtime.InteropServices;

namespace HpcSweep.Compiler;

/// <summary>Walks graphs without recursion, since a chain of definitions may be many thousands long.</summary>
internal static class Traversal
{
    /// <summary>
    /// The nodes that the roots need, each once and after its operands. Constants are left out, and so are the nodes
    /// that <paramref name="skip"/> names, with whatever only they need.
    /// </summary>
    public static List<Node> OperandsFirst(IEnumerable<Node> roots, Func<Node, bool>? skip = null)
    {
        var order = new List<Node>();
        using var seen = new NodeNumbers();
        Walk(roots, node => seen.Add(node) && skip?.Invoke(node) != true, order.Add);
        return order;
    }

    /// <summary>Visits nodes after their operands, but for constants and the nodes that it may not enter.</summary>
    public static void Walk(IEnumerable<Node> roots, Func<Node, bool> mayEnter, Action<Node> visit)
    {
        var path = new Stack<Stop>();
        foreach (Node root in roots)
        {
            Walk(root, mayEnter, visit, path);
        }
    }

    /// <summary>The same from one root.</summary>
    public static void Walk(Node root, Func<Node, bool> mayEnter, Action<Node> visit) =>
        Walk(root, mayEnter, visit, new Stack<Stop>());

    /// <summary>The moving nodes that the roots need, each after its operands.</summary>
    public static List<Node> Moving(params IEnumerable<Node> roots) => OperandsFirst(roots, node => !node.IsMoving);

    /// <summary>How often each node is used by <paramref name="users"/>, or as one of the roots.</summary>
    public static Dictionary<Node, int> CountUses(IEnumerable<Node> users, IEnumerable<Node> roots)
    {
        var uses = new Dictionary<Node, int>();
        foreach (Node[] operands in users.Select(user => user.Operands).Append([.. roots]))
        {
            foreach (Node used in operands)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(uses, used, out _)++;
            }
        }

        return uses;
    }

    private static void Walk(Node root, Func<Node, bool> mayEnter, Action<Node> visit, Stack<Stop> path)
    {
        if (root.IsConstant || !mayEnter(root))
        {
            return;
        }

        (Node node, int left) = Stop.At(root);
        while (true)
        {
            if (left > 0)
            {
                Node operand = --left == node.Operands.Length ? Deepest(node.Operands) : node.Operands[left];
                if (!operand.IsConstant && mayEnter(operand))
                {
                    path.Push(new Stop(node, left));
                    (node, left) = Stop.At(operand);
                }

                continue;
            }

            visit(node);
            if (!path.TryPop(out Stop user))
            {
                return;
            }

            (node, left) = user;
        }
    }

    private static Node Deepest(Node[] operands)
    {
        Node deepest = operands[0];
        foreach (Node operand in operands)
        {
            deepest = operand.Depth > deepest.Depth ? operand : deepest;
        }

        return deepest;
    }

    /// <summary>A node on the way down, and how many looks at its operands are left.</summary>
    private readonly record struct Stop(Node Node, int Left)
    {
        // One more look is for the deepest, since computing that first keeps the fewest values waiting in registers.
        public static Stop At(Node node) => new(node, node.Operands.Length + (node.Operands.Length > 1 ? 1 : 0));
    }
}
