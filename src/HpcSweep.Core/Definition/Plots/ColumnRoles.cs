namespace HpcSweep.Definition.Plots;

/// <summary>The columns that a plot may use, whether a sweep file or a result folder lists them.</summary>
/// <param name="Swept">The scenario and the swept parameters, which the results and the series both have.</param>
/// <param name="Computed">The columns of the results alone.</param>
/// <param name="OfSeries">The columns of the series alone.</param>
/// <param name="Named">Those whose values have names: the scenario, booleans and statuses.</param>
/// <param name="HasOrigin">Whether times can be written as dates.</param>
internal sealed record ColumnRoles(
    IReadOnlyList<string> Swept,
    IReadOnlyList<string> Computed,
    IReadOnlyList<string> OfSeries,
    IReadOnlyList<string> Named,
    bool HasOrigin)
{
    public IReadOnlyList<string> All => [.. Swept, .. Computed, .. OfSeries];

    /// <summary>Dates are only a way of writing the time, so <c>date</c> means <c>t</c>.</summary>
    public string Resolve(string name) =>
        name == "date" && HasOrigin && !All.Contains(name) ? PlottableColumns.Time : name;
}
