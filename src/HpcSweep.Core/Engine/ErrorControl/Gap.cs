using System.Numerics;
using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>How far apart two runs are in one reading, or in one column of the series.</summary>
/// <param name="Difference">Infinite if only one of them has a value.</param>
/// <param name="Size">The largest value that either has.</param>
/// <param name="Scale">The size against which it could be a rounded zero.</param>
internal readonly record struct Gap(double Difference, double Size, double Scale)
{
    public double Relative => Difference == 0 ? 0 : Difference / Size;

    /// <summary>Whether it is no larger than rounding noise.</summary>
    public bool IsNegligible => double.IsFinite(Difference) && Zero.IsNegligible(Size, Scale);

    public bool LacksDigits => Zero.LacksDigits(Size, Difference);

    /// <summary>Whether it has the size of rounding noise, and is not far smaller still.</summary>
    public bool CouldBeZero => IsNegligible && !Zero.MayBeTail(Size, Scale);

    /// <summary>The readings come first, and then the columns of the series.</summary>
    public static int CountIn(Trajectory trajectory, Demand demand) =>
        demand.Readings.Length + (demand.WithSeries ? trajectory.Series!.Scales.Length : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gap Between(Trajectory a, Trajectory b, Demand demand, int quantity)
    {
        if (quantity >= demand.Readings.Length)
        {
            return InColumn(a.Series!, b.Series!, quantity - demand.Readings.Length);
        }

        int i = demand.Readings[quantity];
        return new Gap(0, 0, Math.Min(a.Scales[i], b.Scales[i])).Including(a.Readings[i], b.Readings[i]);
    }

    /// <summary>The largest relative gap in any state at the checkpoints.</summary>
    public static double InStates(Trajectory a, Trajectory b, int stateCount)
    {
        double largest = 0;
        for (int state = 0; state < stateCount; state++)
        {
            Gap gap = default;
            for (int i = state; i < Math.Min(a.States.Count, b.States.Count); i += stateCount)
            {
                gap = gap.Including(a.States[i], b.States[i]);
            }

            largest = Math.Max(largest, gap.Relative);
        }

        return largest;
    }

    /// <summary>The largest relative gap in <see cref="Trajectory.SensitiveAreas"/>.</summary>
    public static double InSensitiveAreas(Trajectory a, Trajectory b)
    {
        double largest = 0;
        for (int i = 0; i < a.SensitiveAreas.Length; i++)
        {
            Gap gap = default(Gap).Including(a.SensitiveAreas[i], b.SensitiveAreas[i]);
            largest = gap.IsNegligible ? largest : Math.Max(largest, gap.Relative);
        }

        return largest;
    }

    // A run that an event stops may end on either side of a point, but not further off.
    private static Gap InColumn(SampledSeries first, SampledSeries second, int column)
    {
        double difference = Math.Abs(first.Count - second.Count) > 1 ? double.PositiveInfinity : 0;
        var gap = new Gap(difference, 0, Math.Min(first.Scales[column], second.Scales[column]));
        int shared = Math.Min(first.Count, second.Count);
        return gap.Including(first.Column(column)[..shared], second.Column(column)[..shared]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Gap Including(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys)
    {
        Gap gap = this;
        (Vector<double> differences, Vector<double> sizes) = (Vector<double>.Zero, Vector<double>.Zero);
        for (int first = 0; first < xs.Length; first += Vector<double>.Count)
        {
            int end = Math.Min(first + Vector<double>.Count, xs.Length);
            if (end - first == Vector<double>.Count)
            {
                (Vector<double> x, Vector<double> y) = (Vector.Create(xs[first..]), Vector.Create(ys[first..]));
                if (Vector.LessThanAll(Vector.Abs(x - y), Vector.Create(double.PositiveInfinity)))
                {
                    differences = Vector.MaxNative(differences, Vector.Abs(x - y));
                    sizes = Vector.MaxNative(sizes, Vector.MaxNative(Vector.Abs(x), Vector.Abs(y)));
                    continue;
                }
            }

            for (int i = first; i < end; i++)
            {
                gap = gap.Including(xs[i], ys[i]);
            }
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            gap = new Gap(Math.Max(gap.Difference, differences[lane]), Math.Max(gap.Size, sizes[lane]), Scale);
        }

        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Gap Including(double x, double y)
    {
        if (double.IsFinite(x) && double.IsFinite(y))
        {
            double size = Math.Max(Size, Math.Max(Math.Abs(x), Math.Abs(y)));
            return this with { Difference = Math.Max(Difference, Math.Abs(x - y)), Size = size };
        }

        return x.Equals(y) ? this : this with { Difference = double.PositiveInfinity };
    }
}
