namespace HpcSweep.Matrices;

/// <summary>
/// The rightmost eigenvalue of an irreducible matrix with nothing negative off its diagonal, by Noda's iteration.
/// For any positive x it lies between the least and the greatest (Ax)/x, so the result comes with its proof. Unlike
/// power iteration, this also settles where -R0 is an eigenvalue beside R0.
/// </summary>
internal sealed class PerronRoot(int capacity)
{
    private const int PowerIterations = 8;
    private const int MostIterations = 50;
    private const double Precision = 1e-14;

    private readonly DenseLu lu = new(capacity);
    private readonly double[] vector = new double[capacity];
    private readonly double[] product = new double[capacity];

    /// <summary>Null if the bounds do not meet.</summary>
    public double? Find(ReadOnlySpan<double> matrix, int size)
    {
        Span<double> x = vector.AsSpan(0, size);
        x.Fill(1);
        double shift = 0;
        for (int i = 0; i < size; i++)
        {
            shift = Math.Max(shift, -matrix[(i * size) + i]);
        }

        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (double low, double high) = Bounds(matrix, x);
            if (!double.IsFinite(high - low))
            {
                return null;
            }

            if (high - low <= Precision * (high + shift))
            {
                return low + ((high - low) / 2);
            }

            // Power iterations cost far less, and give the others a good start.
            if (iteration < PowerIterations)
            {
                for (int i = 0; i < size; i++)
                {
                    x[i] = product[i] + ((shift + ((high + shift) / 8)) * x[i]);
                }
            }
            else if (lu.FactorBelow(high, matrix, size))
            {
                lu.Solve(x);
            }
            else
            {
                // The upper bound is not above the root, and so is the root to within rounding.
                return high;
            }

            Columns.Scale(x, 1 / Columns.Largest(x));
        }

        return null;
    }

    private (double Low, double High) Bounds(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x)
    {
        Span<double> image = product.AsSpan(0, x.Length);
        Columns.Multiply(matrix, x, image);
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = 0; i < x.Length; i++)
        {
            double ratio = image[i] / x[i];
            (low, high) = (Math.Min(low, ratio), Math.Max(high, ratio));
        }

        return (low, high);
    }
}
