namespace HpcSweep.Definition.Plots;

/// <summary>The columns that a plot may use, whether a sweep file or a result folder lists them.</summary>
/// <param name="Swept">The scenario and the swept parameters, which the results and the series both have.</param>
/// <param name="Computed">The columns of the results alone.</param>
/// <param name="OfSeries">The columns of the series alone.</param>
/// <param name="Named">Those whose values have names: the scenario, booleans and statuses.</param>
internal sealed record ColumnRoles(
    IReadOnlyList<string> Swept,
    IReadOnlyList<string> Computed,
    IReadOnlyList<string> OfSeries,
    IReadOnlyList<string> Named)
{
    public IReadOnlyList<string> All => [.. Swept, .. Computed, .. OfSeries];
}
