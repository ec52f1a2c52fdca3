namespace HpcSweep.Compiler;

/// <summary>The exact derivatives of some rates, in their states and in time.</summary>
/// <param name="InStates">A row for each rate, and a column for each state.</param>
/// <param name="InTime">The derivative of each rate in time.</param>
/// <param name="EliminationOrder">The order in which a <see cref="SparseLu"/> best takes its pivots.</param>
internal sealed record Jacobian(SparseMatrix InStates, Node[] InTime, int[] EliminationOrder)
{
    // Beyond these, the code for a step would take many seconds to compile and would overflow the caches.
    private const long MostNodesToVisit = 5_000_000;
    private const long MostEliminationOperations = 30_000;

    /// <summary>Null if the model is too large for its linear systems to be written out.</summary>
    public static Jacobian? Of(IReadOnlyList<Node> rates, IReadOnlyList<Node> states, Node time)
    {
        if ((long)Traversal.Moving(rates).Count * states.Count > MostNodesToVisit)
        {
            return null;
        }

        SparseMatrix inStates = Differentiate(rates, states);
        return SparseLu.ChooseOrder(inStates, MostEliminationOperations) is { } order
            ? new Jacobian(inStates, Differentiate(rates, time), order)
            : null;
    }

    /// <summary>The derivative of each value in each of as many variables.</summary>
    public static SparseMatrix Differentiate(IReadOnlyList<Node> values, IReadOnlyList<Node> variables)
    {
        var matrix = new SparseMatrix(values.Count);
        foreach ((int column, Node variable) in variables.Index())
        {
            foreach ((int row, Node entry) in Differentiate(values, variable).Index())
            {
                matrix[row, column] = entry;
            }
        }

        return matrix;
    }

    private static Node[] Differentiate(IReadOnlyList<Node> values, Node variable) =>
        [.. values.Select(new Slopes([new(variable, 1)]).Of)];
}
