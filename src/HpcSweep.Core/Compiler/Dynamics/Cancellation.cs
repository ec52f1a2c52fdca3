namespace HpcSweep.Compiler;

/// <summary>
/// Finds where the rates multiply by a difference of states, as in <c>S * (N - S - R)</c>. Such a factor can fall below
/// the rounding of its terms, and should then come back from digits that no step, however short, has kept.
/// </summary>
internal static class Cancellation
{
    /// <summary>The slots whose last bits such a factor depends on.</summary>
    public static HashSet<Node> SensitiveSlots(IEnumerable<Node> rates)
    {
        HashSet<Node> differences = [];
        List<Node> factors = [];
        foreach (Node node in Traversal.Moving(rates))
        {
            if (IsDifference(node) || (!IsComparison(node) && node.Operands.Any(differences.Contains)))
            {
                differences.Add(node);
            }

            if (node.Op is Op.Multiply or Op.Divide && node.Operands.All(operand => operand.Level >= Level.Piece))
            {
                factors.AddRange(node.Operands.Where(differences.Contains));
            }
        }

        IEnumerable<Node> cancelling = Traversal.Moving(factors).Where(IsDifference);
        return [.. Traversal.Moving(cancelling).OfType<Slot>()];
    }

    // These functions are zero where their argument is not.
    private static bool IsDifference(Node node) =>
        node.Op == Op.Subtract || node.Detail is LaneFunction { Name: "sin" or "cos" or "tan" or "log" };

    private static bool IsComparison(Node node) => node.Op is Op.Less or Op.LessOrEqual or Op.Equal;
}
