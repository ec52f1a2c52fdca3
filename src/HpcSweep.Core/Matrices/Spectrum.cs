using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace HpcSweep.Matrices;

/// <summary>
/// Finds eigenvalues of matrices up to some size, in memory that is reused. A matrix that is not finite gives NaN.
/// </summary>
internal sealed class Spectrum(int capacity)
{
    // Beside the largest entry of its block, or of the whole diagonal, a number this small may be a rounded zero.
    private const double ZeroInBlock = 1e-12;
    private const double ZeroInMatrix = 1e-15;

    private readonly IrreducibleBlocks blocks = new(capacity);
    private readonly PerronRoot perronRoot = new(capacity);
    private readonly List<Complex> eigenvalues = [];

    /// <summary>Roughly how long a matrix of this size takes.</summary>
    public static double SecondsFor(int size) => 3e-7 + (2e-8 * size * size) + (5e-10 * size * size * size);

    /// <summary>The largest absolute value of an eigenvalue.</summary>
    public double Radius(ReadOnlySpan<double> matrix, int size) => Largest(matrix, size, isAbsolute: true);

    /// <summary>The largest real part of an eigenvalue.</summary>
    public double Abscissa(ReadOnlySpan<double> matrix, int size) => Largest(matrix, size, isAbsolute: false);

    /// <summary>
    /// Every eigenvalue, in a list that the next call reuses, and with 0 for any part that may be a rounded zero.
    /// Null if they cannot be found.
    /// </summary>
    public List<Complex>? All(ReadOnlySpan<double> matrix, int size)
    {
        if (!Columns.AreFinite(matrix))
        {
            return null;
        }

        eigenvalues.Clear();
        double fastest = 0;
        for (int i = 0; i < size; i++)
        {
            fastest = Math.Max(fastest, Math.Abs(matrix[(i * size) + i]));
        }

        int count = blocks.Split(matrix, size);
        for (int number = 0; number < count; number++)
        {
            Span<double> block = blocks.Extract(matrix, number, out int blockSize);
            if (!TryAddEigenvalues(block, blockSize))
            {
                return null;
            }

            double noise = Math.Max(ZeroInBlock * Columns.Largest(block), ZeroInMatrix * fastest);
            foreach (ref Complex found in CollectionsMarshal.AsSpan(eigenvalues)[^blockSize..])
            {
                found = new Complex(Denoised(found.Real, noise), Denoised(found.Imaginary, noise));
            }
        }

        return eigenvalues;
    }

    // Complex.Abs would ask the platform's maths library, whose last bit may differ between machines.
    public static double Modulus(Complex value) => value.Imaginary == 0
        ? Math.Abs(value.Real)
        : Math.Sqrt((value.Real * value.Real) + (value.Imaginary * value.Imaginary));

    private static double Denoised(double value, double noise) => Math.Abs(value) <= noise ? 0 : value;

    private static bool HasNegativeEntry(ReadOnlySpan<double> block, int size, bool onDiagonalToo)
    {
        for (int i = 0; i < block.Length; i++)
        {
            if (block[i] < 0 && (onDiagonalToo || i % (size + 1) != 0))
            {
                return true;
            }
        }

        return false;
    }

    private double Largest(ReadOnlySpan<double> matrix, int size, bool isAbsolute)
    {
        if (!Columns.AreFinite(matrix))
        {
            return double.NaN;
        }

        double largest = isAbsolute ? 0 : double.NegativeInfinity;
        int count = blocks.Split(matrix, size);
        for (int number = 0; number < count; number++)
        {
            Span<double> block = blocks.Extract(matrix, number, out int blockSize);
            bool hasPerronRoot = blockSize > 2 && !HasNegativeEntry(block, blockSize, onDiagonalToo: isAbsolute);
            double? root = hasPerronRoot ? perronRoot.Find(block, blockSize) : null;
            largest = Math.Max(largest, root ?? LargestOfAll(block, blockSize, isAbsolute));
        }

        return largest;
    }

    private double LargestOfAll(ReadOnlySpan<double> block, int size, bool isAbsolute)
    {
        eigenvalues.Clear();
        double largest = TryAddEigenvalues(block, size) ? double.NegativeInfinity : double.NaN;
        foreach (Complex eigenvalue in eigenvalues)
        {
            largest = Math.Max(largest, isAbsolute ? Modulus(eigenvalue) : eigenvalue.Real);
        }

        return largest;
    }

    private bool TryAddEigenvalues(ReadOnlySpan<double> block, int size)
    {
        switch (block)
        {
            case [double only]:
                eigenvalues.Add(only);
                return true;
            case [double a, double c, double b, double d]:
                AddRootsOfQuadratic(a, d, offDiagonalProduct: b * c);
                return true;
            default:
                return TryAddByQrIteration(block, size);
        }
    }

    private void AddRootsOfQuadratic(double a, double d, double offDiagonalProduct)
    {
        double mean = (a + d) / 2;
        double discriminant = ((a - d) * (a - d) / 4) + offDiagonalProduct;
        double root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
        {
            eigenvalues.Add(new Complex(mean, root));
            eigenvalues.Add(new Complex(mean, -root));
            return;
        }

        // The smaller root would lose its digits in a difference, so it comes from the determinant, unless both are
        // so small that the determinant is mere rounding.
        double larger = mean + Math.CopySign(root, mean);
        bool isDeterminantSure = Math.Abs(larger) > Math.Abs(a - d) / 4;
        eigenvalues.Add(larger);
        eigenvalues.Add(isDeterminantSure ? ((a * d) - offDiagonalProduct) / larger : (2 * mean) - larger);
    }

    // The managed provider is named, because a native one that the host program has chosen would give other bits.
    private bool TryAddByQrIteration(ReadOnlySpan<double> block, int size)
    {
        var found = new Complex[size];
        try
        {
            ManagedLinearAlgebraProvider.Instance.EigenDecomp(
                isSymmetric: false, size, block.ToArray(), new double[block.Length], found, new double[block.Length]);
        }
        catch (NonConvergenceException)
        {
            return false;
        }

        eigenvalues.AddRange(found);
        return Array.TrueForAll(found, Complex.IsFinite);
    }
}
