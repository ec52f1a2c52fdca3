using HpcSweep.Language;

namespace HpcSweep.Definition.Plots;

/// <summary>Reads a plot's <c>marks</c>: each is a text, and a constant, a column or an event to place it at.</summary>
internal sealed class MarkReader(
    SweepDefinition sweep, PlottableColumns columns, Constants constants, Problems problems)
{
    public IReadOnlyList<PlotMark> Read(TableReader? marks) =>
        [.. (marks?.Entries ?? []).Select(entry => Read(entry.Name, entry.Value)).OfType<PlotMark>()];

    private PlotMark? Read(string text, TomlNode place)
    {
        if (place is TomlString name && columns.Matching(name.Value) is [string column])
        {
            return new PlotMark(text, Column: column);
        }

        // An event of a group, such as empty[old], has the name empty_old.
        string? eventName = (place as TomlString)?.Value.Replace('[', '_').Replace("]", "");
        if (sweep.Events.FirstOrDefault(each => each.Name == eventName) is { } sweepEvent)
        {
            return AtEvent(text, sweepEvent, place.Span);
        }

        return constants.Number(place, "a mark") is double value ? new PlotMark(text, value) : null;
    }

    /// <summary>Plots are drawn from stored columns and may not add one, so an output must hold the time.</summary>
    private PlotMark? AtEvent(string text, SweepEvent sweepEvent, TextSpan span)
    {
        if (sweep.Outputs.FirstOrDefault(output => output.Value == new NameExpr(sweepEvent.Name)) is { } time)
        {
            return new PlotMark(text, Column: time.Name);
        }

        problems.Error(
            $"the time of '{sweepEvent.Name}' is not written, so it cannot be marked",
            span,
            $"add {sweepEvent.Name}_time = \"{sweepEvent.Name}\" to [outputs]");
        return null;
    }
}
