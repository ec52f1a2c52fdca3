namespace HpcSweep.Compiler;

/// <summary>The entries of a <see cref="SparseMatrix"/> as a list, and their places among its columns.</summary>
internal sealed class MatrixPattern
{
    private readonly int[] places;

    public MatrixPattern(SparseMatrix matrix)
    {
        (int Place, Node Value)[] entries =
        [
            .. from row in Enumerable.Range(0, matrix.Size)
               from entry in matrix.Row(row)
               select ((entry.Key * matrix.Size) + row, entry.Value),
        ];
        places = Array.ConvertAll(entries, entry => entry.Place);
        Entries = Array.ConvertAll(entries, entry => entry.Value);
    }

    public Node[] Entries { get; }

    /// <summary>Writes out the whole matrix, column by column, from the values of its entries.</summary>
    public void Fill(Span<double> matrix, ReadOnlySpan<double> values)
    {
        matrix.Clear();
        for (int i = 0; i < places.Length; i++)
        {
            matrix[places[i]] = values[i];
        }
    }
}
