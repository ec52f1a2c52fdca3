using HpcSweep.Data;
using HpcSweep.Language;

namespace HpcSweep.Designs;

/// <summary>Looks out for a row of totals in a table: one that is labelled so, or a last row of sums.</summary>
internal sealed class TotalsWatch(int parameters)
{
    // With fewer values above it, a row is a sum by chance too often, as in 1, 2, 3.
    private const int FewestTerms = 3;
    private const double Tolerance = 1e-9;

    private readonly double[] sums = new double[parameters];
    private long terms;
    private Place? labelled;
    private Place? lastIfSum;

    public Diagnostic? Warning => (labelled ?? lastIfSum) is { } place ? Totals.TakenAsData(place) : null;

    public void Add(IRowReader row, ReadOnlySpan<double> values, ReadOnlySpan<int> carried)
    {
        bool hasEmptyLabel = false;
        foreach (int column in carried)
        {
            ReadOnlySpan<char> text = row.KindOf(column) == CellKind.Text ? row.Text(column) : "0";
            labelled ??= Totals.IsLabel(text) ? row.PlaceOf(column) : null;
            hasEmptyLabel |= text.IsEmpty;
        }

        bool isSum = terms >= (hasEmptyLabel ? 2 : FewestTerms) && values.ContainsAnyExcept(0);
        for (int i = 0; i < sums.Length; i++)
        {
            isSum &= Math.Abs(values[i] - sums[i]) <= Tolerance * Math.Abs(sums[i]);
            sums[i] += values[i];
        }

        terms += values.ContainsAnyExcept(0) ? 1 : 0;
        lastIfSum = isSum ? row.PlaceOf(0) : null;
    }
}
