using System.Numerics;

namespace HpcSweep.Matrices;

/// <summary>Arithmetic on the columns of matrices. Every matrix in this folder is stored column by column.</summary>
internal static class Columns
{
    /// <summary>Each element is worked out alone, so the width of the processor's vectors changes no bit.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int done = 0;
        for (; done <= target.Length - Vector<double>.Count; done += Vector<double>.Count)
        {
            Span<double> rest = target[done..];
            (new Vector<double>(rest) + (new Vector<double>(source[done..]) * factor)).CopyTo(rest);
        }

        for (; done < target.Length; done++)
        {
            target[done] += source[done] * factor;
        }
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    /// <summary>Added up in order, over the length of the first.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>A square matrix times a vector, whose zeros cost nothing.</summary>
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> product)
    {
        product.Clear();
        for (int column = 0; column < vector.Length; column++)
        {
            if (vector[column] != 0)
            {
                AddScaled(product, vector[column], matrix[(column * vector.Length)..]);
            }
        }
    }

    /// <summary>The largest absolute value; NaN if any is.</summary>
    public static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            double size = Math.Abs(value);
            if (size > largest || double.IsNaN(size))
            {
                largest = size;
            }
        }

        return largest;
    }

    public static bool AreFinite(ReadOnlySpan<double> values) => double.IsFinite(Largest(values));
}
