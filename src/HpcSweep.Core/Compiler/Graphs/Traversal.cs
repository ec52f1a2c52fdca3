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
        var seen = new HashSet<long>();
        Walk(roots, node => skip?.Invoke(node) != true && seen.Add(node.Id), order.Add);
        return order;
    }

    /// <summary>Visits nodes after their operands, but for constants and the nodes that it may not enter.</summary>
    public static void Walk(IEnumerable<Node> roots, Func<Node, bool> mayEnter, Action<Node> visit)
    {
        // A null says that the operands of the node beneath it are done.
        var pending = new Stack<Node?>();
        foreach (Node root in roots)
        {
            pending.Push(root);
            while (pending.TryPop(out Node? next))
            {
                if (next is null)
                {
                    visit(pending.Pop()!);
                }
                else if (!next.IsConstant && mayEnter(next))
                {
                    pending.Push(next);
                    pending.Push(null);
                    PushDeepestLast(pending, next.Operands);
                }
            }
        }
    }

    /// <summary>The moving nodes that the roots need, each after its operands.</summary>
    public static List<Node> Moving(params IEnumerable<Node> roots) => OperandsFirst(roots, node => !node.IsMoving);

    /// <summary>How often each node is used by <paramref name="users"/>, or as one of the roots.</summary>
    public static Dictionary<Node, int> CountUses(IEnumerable<Node> users, IEnumerable<Node> roots)
    {
        var uses = new Dictionary<Node, int>();
        foreach (Node used in users.SelectMany(user => user.Operands).Concat(roots))
        {
            uses[used] = uses.GetValueOrDefault(used) + 1;
        }

        return uses;
    }

    // Computing the deepest operand first keeps the fewest values waiting in registers.
    private static void PushDeepestLast(Stack<Node?> pending, Node[] operands)
    {
        Node? deepest = null;
        foreach (Node operand in operands)
        {
            deepest = deepest is null || operand.Depth > deepest.Depth ? operand : deepest;
            pending.Push(operand);
        }

        if (deepest is not null)
        {
            pending.Push(deepest);
        }
    }
}
