namespace HpcSweep.Compiler;

/// <summary>A square matrix of nodes that keeps only the entries which are not always zero.</summary>
internal sealed class SparseMatrix(int size)
{
    private readonly SortedDictionary<int, Node>[] rows =
        [.. Enumerable.Range(0, size).Select(_ => new SortedDictionary<int, Node>())];

    public int Size => size;

    public Node this[int row, int column]
    {
        get => rows[row].GetValueOrDefault(column, 0);
        set
        {
            if (value.Is(0))
            {
                rows[row].Remove(column);
            }
            else
            {
                rows[row][column] = value;
            }
        }
    }

    /// <summary>A row's entries by their columns, in order.</summary>
    public IReadOnlyDictionary<int, Node> Row(int row) => rows[row];

    public SparseMatrix Map(Func<Node, Node> change)
    {
        var result = new SparseMatrix(size);
        for (int row = 0; row < size; row++)
        {
            foreach ((int column, Node entry) in rows[row])
            {
                result[row, column] = change(entry);
            }
        }

        return result;
    }

    public SparseMatrix WithDiagonalRaised(Node amount)
    {
        SparseMatrix result = Map(entry => entry);
        for (int i = 0; i < size; i++)
        {
            result[i, i] = amount + this[i, i];
        }

        return result;
    }
}
