using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace HpcSweep.Matrices;

/// <summary>
/// Counts the eigenvalues with a positive real part, for eight matrices at once and with no iteration. Householder
/// reflections give the Hessenberg form, La Budde's recurrence its characteristic polynomial, and Routh's table the
/// count. The eigenvalues should be scaled to lie on both sides of 1, or the polynomial may leave the range of doubles.
/// </summary>
internal sealed class RouthTest(int size)
{
    /// <summary>Beyond this size, rounding in the polynomial could decide the count.</summary>
    public const int LargestSize = 64;

    private readonly Lanes[] entries = new Lanes[size * size];
    private readonly Lanes[] reflector = new Lanes[size];
    private readonly Lanes[] work = new Lanes[size + 1];

    // That of each leading block in turn, from the constant term up.
    private readonly Lanes[][] polynomials = [.. Enumerable.Range(1, size + 1).Select(length => new Lanes[length])];

    /// <summary>The matrices, a row after another. <see cref="Expand"/> destroys them.</summary>
    public Span<Lanes> Entries => entries;

    /// <summary>Finds the characteristic polynomials, which the other methods use.</summary>
    public void Expand()
    {
        for (int column = 0; column < size - 2; column++)
        {
            ClearBelowSubdiagonal(column);
        }

        ExpandDeterminant();
    }

    /// <summary>Adds an amount to every eigenvalue.</summary>
    public void MoveRight(Lanes amount) => MoveRootsLeft(polynomials[size], -amount);

    /// <summary>NaN where it cannot be told.</summary>
    public Lanes CountGrowingModes()
    {
        polynomials[size].CopyTo(work, 0);
        return CountSignChangesInTable();
    }

    /// <summary>
    /// How many of those lie in the disc from zero to a positive number. They are the eigenvalues whose inverses lie to
    /// the right of its inverse.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes CountInDisc(Lanes diameter)
    {
        for (int power = 0; power <= size; power++)
        {
            work[power] = polynomials[size][size - power];
        }

        MoveRootsLeft(work, Lanes.One / diameter);
        return CountSignChangesInTable();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MoveRootsLeft(Span<Lanes> polynomial, Lanes amount)
    {
        for (int done = 0; done < polynomial.Length - 1; done++)
        {
            for (int power = polynomial.Length - 2; power >= done; power--)
            {
                polynomial[power] = Vector512.FusedMultiplyAdd(amount, polynomial[power + 1], polynomial[power]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b)
    {
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < a.Length; i++)
        {
            sum = Vector512.FusedMultiplyAdd(a[i], b[i], sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<Lanes> target, Lanes factor, ReadOnlySpan<Lanes> source)
    {
        for (int i = 0; i < source.Length; i++)
        {
            target[i] = Vector512.FusedMultiplyAdd(factor, source[i], target[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lanes> Row(int row, int from) => entries.AsSpan((row * size) + from, size - from);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ClearBelowSubdiagonal(int column)
    {
        const double LeastSquare = 1e-200;
        int first = column + 1;
        Span<Lanes> normal = reflector.AsSpan(first);
        for (int i = 0; i < normal.Length; i++)
        {
            normal[i] = Row(first + i, column)[0];
        }

        Lanes square = Dot(normal, normal);
        Lanes length = Vector512.CopySign(Vector512.Sqrt(square), normal[0]);
        normal[0] += length;
        Lanes factor = (-Lanes.One / (length * normal[0])) & Vector512.GreaterThan(square, Lanes.One * LeastSquare);
        Row(first, column)[0] = -length;

        Span<Lanes> projections = work.AsSpan(0, normal.Length);
        projections.Clear();
        for (int i = 0; i < normal.Length; i++)
        {
            AddScaled(projections, normal[i], Row(first + i, first));
        }

        for (int i = 0; i < normal.Length; i++)
        {
            AddScaled(Row(first + i, first), factor * normal[i], projections);
        }

        for (int row = 0; row < size; row++)
        {
            AddScaled(Row(row, first), factor * Dot(Row(row, first), normal), normal);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpandDeterminant()
    {
        polynomials[0][0] = Lanes.One;
        for (int last = 0; last < size; last++)
        {
            Span<Lanes> next = polynomials[last + 1];
            next[0] = Lanes.Zero;
            polynomials[last].CopyTo(next[1..]);
            Lanes subdiagonals = Lanes.One;
            for (int row = last; row >= 0; row--)
            {
                AddScaled(next, -subdiagonals * Row(row, last)[0], polynomials[row]);
                subdiagonals *= row > 0 ? Row(row, row - 1)[0] : Lanes.Zero;
            }
        }
    }

    // Two rows of the table lie interleaved in the coefficients, and each new row overwrites the older one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes CountSignChangesInTable()
    {
        Lanes count = Lanes.Zero;
        for (int power = size; power > 0; power--)
        {
            Lanes ratio = work[power] / work[power - 1];
            count += (Lanes.One & Vector512.LessThan(ratio, Lanes.Zero)) + (ratio * Lanes.Zero);
            for (int lower = power - 2; lower > 0; lower -= 2)
            {
                work[lower] = Vector512.FusedMultiplyAdd(-ratio, work[lower - 1], work[lower]);
            }
        }

        return count;
    }
}
