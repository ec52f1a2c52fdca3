using HpcSweep.Designs;
using HpcSweep.Engine;

namespace HpcSweep.Execution;

/// <summary>How far each input has ranged in the runs that were probed, and what their rows cost.</summary>
internal sealed record ProbedRange(IReadOnlyList<(double Least, double Greatest)> Inputs, WorkEstimate Work)
{
    // Beside this many rows, the probes cost little.
    private const int RowsWorthProbing = 1024;

    /// <summary>The range that takes in these points too.</summary>
    public static ProbedRange Widen(ProbedRange? earlier, PointFactor points, WorkEstimate work) => new(
        [
            .. from input in Enumerable.Range(0, points.Parameters.Count)
               let now = points.RangeOf(input)
               let before = earlier?.Inputs[input] ?? now
               select (Math.Min(before.Least, now.Least), Math.Max(before.Greatest, now.Greatest)),
        ],
        work);

    /// <summary>Whether these points are few and inside the range, so that they need no probes of their own.</summary>
    public bool StandsFor(PointFactor points) =>
        points.LevelCount < RowsWorthProbing && Inputs.Index().All(input =>
            points.RangeOf(input.Index) is var (least, greatest)
            && least >= input.Item.Least
            && greatest <= input.Item.Greatest);
}
