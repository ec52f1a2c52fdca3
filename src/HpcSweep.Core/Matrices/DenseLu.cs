namespace HpcSweep.Matrices;

/// <summary>
/// Gaussian elimination of one matrix of numbers, in memory that is reused. It passes over zeros, so the sparse
/// matrices of compartment models cost little.
/// </summary>
internal sealed class DenseLu(int capacity)
{
    private readonly double[] cells = new double[capacity * capacity];
    private readonly double[] diagonal = new double[capacity];
    private readonly int[] pivotRows = new int[capacity];
    private int size;

    /// <summary>The place for the next matrix, which the caller fills in.</summary>
    public Span<double> Begin(int newSize)
    {
        size = newSize;
        return cells.AsSpan(0, size * size);
    }

    /// <summary>Exchanges rows as needed. If the matrix is singular, the solutions will not be finite.</summary>
    public void Factor()
    {
        for (int k = 0; k < size; k++)
        {
            Span<double> column = Column(k);
            int best = k;
            for (int row = k + 1; row < size; row++)
            {
                best = Math.Abs(column[row]) > Math.Abs(column[best]) ? row : best;
            }

            pivotRows[k] = best;
            for (int first = 0; best != k && first < size * size; first += size)
            {
                (cells[first + k], cells[first + best]) = (cells[first + best], cells[first + k]);
            }

            Eliminate(k);
        }
    }

    /// <summary>
    /// For a matrix with nothing positive off its diagonal, such as the rates of leaving some compartments. Its pivots
    /// are all positive just if all its eigenvalues have positive real parts, and then no rows need be exchanged.
    /// </summary>
    /// <param name="margin">The share of its diagonal entry that a pivot must exceed.</param>
    /// <returns>The first pivot that is too small, or null if there is none.</returns>
    public int? FactorWithPositivePivots(double margin = 0)
    {
        for (int k = 0; k < size; k++)
        {
            diagonal[k] = Math.Abs(cells[(k * size) + k]);
        }

        for (int k = 0; k < size; k++)
        {
            if (!(cells[(k * size) + k] > margin * diagonal[k]))
            {
                return k;
            }

            pivotRows[k] = k;
            Eliminate(k);
        }

        return null;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        for (int k = 0; k < size; k++)
        {
            (x[k], x[pivotRows[k]]) = (x[pivotRows[k]], x[k]);
        }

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
                x[k] /= cells[(k * size) + k];
                Columns.AddScaled(x[..k], -x[k], Column(k));
            }
        }
    }

    private Span<double> Column(int index) => cells.AsSpan(index * size, size);

    private void Eliminate(int k)
    {
        Span<double> multipliers = Column(k)[(k + 1)..];
        double inverse = 1 / cells[(k * size) + k];
        foreach (ref double multiplier in multipliers)
        {
            multiplier *= inverse;
        }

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
