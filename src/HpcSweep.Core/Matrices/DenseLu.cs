namespace HpcSweep.Matrices;

/// <summary>
/// Gaussian elimination of one matrix of numbers, in memory that is reused. The pivots are on the diagonal, so that a
/// tiny unknown is never mixed with the rounding of large ones, and the caller must look out for small pivots.
/// </summary>
internal sealed class DenseLu(int capacity)
{
    private readonly double[] cells = new double[capacity * capacity];
    private int size;

    /// <summary>The place for the next matrix, which the caller fills in.</summary>
    public Span<double> Begin(int newSize)
    {
        size = newSize;
        return cells.AsSpan(0, size * size);
    }

    /// <summary>Factors the matrix with <paramref name="shift"/> added to its diagonal.</summary>
    public void Factor(double shift)
    {
        for (int k = 0; k < size; k++)
        {
            cells[(k * size) + k] += shift;
        }

        for (int k = 0; k < size; k++)
        {
            Eliminate(k);
        }
    }

    /// <summary>
    /// Factors <c>bound * I - matrix</c>, for a matrix with nothing negative off its diagonal, and tells whether the
    /// bound lies to the right of all its eigenvalues. It does just if every pivot is positive.
    /// </summary>
    public bool FactorBelow(double bound, ReadOnlySpan<double> matrix, int matrixSize)
    {
        Span<double> negated = Begin(matrixSize);
        negated.Clear();
        Columns.AddScaled(negated, -1, matrix);
        Factor(bound);
        for (int k = 0; k < size; k++)
        {
            if (!(Pivot(k) > 0))
            {
                return false;
            }
        }

        return true;
    }

    public double Pivot(int k) => cells[(k * size) + k];

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        for (int k = 0; k < size - 1; k++)
        {
            if (x[k] != 0)
            {
                Columns.AddScaled(x[(k + 1)..size], -x[k], Column(k)[(k + 1)..]);
            }
        }

        for (int k = size - 1; k >= 0; k--)
        {
            if (x[k] != 0)
            {
                x[k] /= Pivot(k);
                Columns.AddScaled(x[..k], -x[k], Column(k));
            }
        }
    }

    private Span<double> Column(int index) => cells.AsSpan(index * size, size);

    private void Eliminate(int k)
    {
        Span<double> multipliers = Column(k)[(k + 1)..];
        Columns.Scale(multipliers, 1 / Pivot(k));
        for (int column = k + 1; column < size; column++)
        {
            double entry = cells[(column * size) + k];
            if (entry != 0)
            {
                Columns.AddScaled(Column(column)[(k + 1)..], -entry, multipliers);
            }
        }
    }
}
