using HpcSweep.Definition;
using ScottPlot;

namespace HpcSweep.Plots.Data;

/// <summary>The greatest log-likelihood at each value of one axis.</summary>
internal sealed class Profile
{
    private readonly SortedDictionary<double, double> greatest = [];

    /// <summary>In rising order, with the log-likelihood less its maximum. It is NaN where no row has one.</summary>
    public Coordinates[] Points()
    {
        double top = greatest.Values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max();
        return [.. greatest.Select(point => new Coordinates(point.Key, point.Value - top))];
    }

    public void Add(double value, double logLikelihood) =>
        greatest[value] = double.MaxNumber(greatest.GetValueOrDefault(value, double.NaN), logLikelihood);

    /// <summary>The stretches above the 95% cut-off. An end is NaN if the profile stops before it gets there.</summary>
    public IEnumerable<(double Low, double High)> Intervals(bool isLogarithmic)
    {
        Coordinates[] points = Points();
        bool IsInside(int i) => i >= 0 && i < points.Length && points[i].Y >= -LikelihoodSum.CutOff;
        double End(int inside, int outside) => outside < 0 || outside == points.Length
            ? double.NaN
            : Cross(points[inside], points[outside], isLogarithmic);

        double low = double.NaN;
        foreach (int i in Enumerable.Range(0, points.Length).Where(IsInside))
        {
            low = IsInside(i - 1) ? low : End(i, i - 1);
            if (!IsInside(i + 1))
            {
                yield return (low, End(i, i + 1));
            }
        }
    }

    // A log-likelihood is nearly a parabola, so the root of its fall is nearly a straight line.
    private static double Cross(Coordinates inside, Coordinates outside, bool isLogarithmic)
    {
        (double near, double far) = (Math.Sqrt(-inside.Y), Math.Sqrt(-outside.Y));
        double share = (Math.Sqrt(LikelihoodSum.CutOff) - near) / (far - near);
        return isLogarithmic
            ? inside.X * Math.Pow(outside.X / inside.X, share)
            : inside.X + (share * (outside.X - inside.X));
    }
}
