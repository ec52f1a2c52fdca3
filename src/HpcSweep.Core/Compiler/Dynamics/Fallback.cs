using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// A step uses the formula of one side of a switch on the switch itself, and a little past it. There it may have no
/// value, as with <c>if(x &gt; 0, sqrt(x), 0)</c> or <c>if(H &gt; 0, D / H, 0)</c>, and the written one stands in.
/// </summary>
internal sealed class Fallback
{
    private static readonly string[] Partial = ["pow", "log", "log1p", "log2", "log10", "asin", "acos"];

    private readonly HashSet<Node> seen = [];
    private readonly HashSet<Node> testedForZero = [];
    private readonly HashSet<Node> partial = [];

    /// <param name="frozen">An expression on the chosen sides of its switches.</param>
    /// <param name="written">The same as written.</param>
    public Node Guard(Node frozen, Node written)
    {
        if (frozen == written)
        {
            return frozen;
        }

        List<Node> unseen = Traversal.OperandsFirst([written], node => !node.IsMoving || seen.Contains(node));
        seen.UnionWith(unseen);
        testedForZero.UnionWith(Traversal.Moving(unseen.Where(IsTestForZero)).OfType<Slot>());
        foreach (Node node in unseen.Where(node => node.Operands.Any(partial.Contains) || MayLackValue(node)))
        {
            partial.Add(node);
        }

        return partial.Contains(written) ? Select(Abs(frozen) < double.PositiveInfinity, frozen, written) : frozen;
    }

    private static bool IsTestForZero(Node node) =>
        node.Op is Op.Less or Op.LessOrEqual && node.Operands.Any(operand => operand.Is(0));

    private bool MayLackValue(Node node) => node switch
    {
        { Op: Op.Divide, Operands: [_, { IsMoving: true } divisor] } =>
            testedForZero.Count > 0 && Traversal.Moving(divisor).OfType<Slot>().All(testedForZero.Contains),
        { Detail: LaneFunction function } => Partial.Contains(function.Name),
        _ => node.Op == Op.Sqrt,
    };
}
