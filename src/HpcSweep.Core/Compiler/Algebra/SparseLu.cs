using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Gaussian elimination, written out for one pattern of entries so that every lane does the same work.
/// The pivots are on the diagonal and their order is fixed, so the caller must look out for tiny ones.
/// </summary>
internal sealed class SparseLu
{
    private readonly List<Elimination> eliminations = [];

    /// <param name="matrix">The matrix.</param>
    /// <param name="order">The order of the pivots, from <see cref="ChooseOrder"/>.</param>
    public SparseLu(SparseMatrix matrix, IReadOnlyList<int> order)
    {
        SparseMatrix rest = matrix.Map(entry => entry);
        for (int done = 0; done < order.Count; done++)
        {
            int index = order[done];
            Node pivot = rest[index, index];
            Node inverse = 1 / pivot;
            rest[index, index] = 0;
            Entry[] upper = [.. rest.Row(index).Select(entry => new Entry(entry.Key, entry.Value))];
            var lower = new List<Entry>();
            foreach (int row in order.Skip(done + 1).Where(row => rest.Row(row).ContainsKey(index)))
            {
                Node multiplier = rest[row, index] * inverse;
                lower.Add(new Entry(row, multiplier));
                rest[row, index] = 0;
                foreach ((int column, Node value) in upper)
                {
                    rest[row, column] = Fma(-multiplier, value, rest[row, column]);
                }
            }

            eliminations.Add(new Elimination(index, pivot, inverse, lower, upper));
        }
    }

    public IEnumerable<Node> Pivots => eliminations.Select(elimination => elimination.Pivot);

    /// <summary>
    /// Markowitz's order: each pivot is the one that changes the fewest entries.
    /// Null if the elimination would take more than <paramref name="mostOperations"/>.
    /// </summary>
    public static int[]? ChooseOrder(SparseMatrix matrix, long mostOperations = long.MaxValue)
    {
        List<int> remaining = [.. Enumerable.Range(0, matrix.Size)];
        HashSet<int>[] columnsOf = [.. remaining.Select(row => matrix.Row(row).Keys.Except([row]).ToHashSet())];
        HashSet<int>[] rowsOf =
            [.. remaining.Select(column => remaining.Where(row => columnsOf[row].Contains(column)).ToHashSet())];

        var order = new List<int>();
        for (long operations = 0; operations <= mostOperations;)
        {
            if (remaining.Count == 0)
            {
                return [.. order];
            }

            int pivot = remaining.MinBy(index => columnsOf[index].Count * rowsOf[index].Count);
            operations += (1L + columnsOf[pivot].Count) * (1 + rowsOf[pivot].Count);
            Bypass(pivot, rowsOf[pivot], columnsOf);
            Bypass(pivot, columnsOf[pivot], rowsOf);
            remaining.Remove(pivot);
            order.Add(pivot);
        }

        return null;
    }

    public Node[] Solve(IReadOnlyList<Node> rightHandSide)
    {
        Node[] x = [.. rightHandSide];
        foreach (Elimination step in eliminations)
        {
            foreach ((int row, Node multiplier) in step.Lower)
            {
                x[row] = Fma(-multiplier, x[step.Index], x[row]);
            }
        }

        foreach (Elimination step in Enumerable.Reverse(eliminations))
        {
            Node left = step.Upper.OrderBy(entry => x[entry.Index].Depth)
                .Aggregate(x[step.Index], (sum, entry) => Fma(-entry.Value, x[entry.Index], sum));
            x[step.Index] = left * step.Inverse;
        }

        return x;
    }

    // Whatever was linked to the pivot takes over its links.
    private static void Bypass(int pivot, HashSet<int> linked, HashSet<int>[] links)
    {
        foreach (int index in linked)
        {
            links[index].UnionWith(links[pivot]);
            links[index].ExceptWith([pivot, index]);
        }
    }

    private readonly record struct Entry(int Index, Node Value);

    private sealed record Elimination(int Index, Node Pivot, Node Inverse, List<Entry> Lower, Entry[] Upper);
}
