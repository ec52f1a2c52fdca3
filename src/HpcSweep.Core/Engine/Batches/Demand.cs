using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>What is wanted of some sets. Nothing else in their report need be right, or holds up their steps.</summary>
/// <param name="Counterfactuals">The second runs to make.</param>
/// <param name="Readings">The numbers of the readings that a set's own step must get right.</param>
/// <param name="WithSeries">Whether the series is sampled, and must be right too.</param>
internal sealed record Demand(Counterfactual[] Counterfactuals, int[] Readings, bool WithSeries)
{
    /// <summary>The outputs and the series.</summary>
    public static Demand OfRows(SweepProgram program) => new(
        NeedsOf(program.Outputs),
        [.. Enumerable.Range(0, program.Trajectory?.Readings.Length ?? 0)],
        WithSeries: program.Sweep.Series is not null);

    public static Demand Of(SweepProgram program, params ReportColumn[] columns)
    {
        HashSet<Node> used = [.. Traversal.OperandsFirst(columns.Select(column => column.Value))];
        IEnumerable<int> readings = (program.Trajectory?.Readings ?? []).Index()
            .Where(reading => used.Contains(reading.Item.Value))
            .Select(reading => reading.Index);
        return new Demand(NeedsOf(columns), [.. readings], WithSeries: false);
    }

    private static Counterfactual[] NeedsOf(ReportColumn[] columns) =>
        [.. columns.SelectMany(column => column.Needs).Distinct()];
}
