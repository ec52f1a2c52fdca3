using HpcSweep.Definition.Plots;
using HpcSweep.Plots.Data;

namespace HpcSweep.Plots.Charts;

/// <summary>The plots that fit a design when its file asks for none. A note names what is left out.</summary>
internal sealed class DefaultPlots(PlotSource source, Action<string> onNote)
{
    private const int MostValues = 12;
    private const int MostSeries = 8;
    private const int MostParameters = 16;

    // An axis with no more values than this reads better as a few lines than as one side of a map.
    private const int MostLines = 8;

    public IReadOnlyList<PlotSettings> Choose()
    {
        PlotRole[] roles = [PlotRole.Optimum, PlotRole.Threshold, PlotRole.Output];
        bool isOneRow = source.SetCount <= 1
            && !source.Having(PlotRole.GridAxis).Concat(source.Having(PlotRole.Scenario)).Any(axis => axis.Count > 1);
        PlotColumn[] values = isOneRow ? [] : Capped([.. roles.SelectMany(role => source.Having(role))], MostValues);
        PlotColumn[] series = Capped([.. source.Having(PlotRole.Series)], MostSeries);
        IEnumerable<PlotSettings> overTime = series.Select(column => Plot($"{column.Name}-series", "t", column.Name));
        return [.. OfValues(values).Concat(overTime).Select(plot => PlotTitles.Titled(plot, source))];
    }

    private IEnumerable<PlotSettings> OfValues(PlotColumn[] values)
    {
        PlotColumn[] axes = [.. source.Having(PlotRole.GridAxis).Where(axis => axis.Count > 1)];
        PlotColumn[] longest = [.. axes.OrderByDescending(axis => axis.Count).Take(2)];
        if (source.SetCount > PlotSource.FewSets)
        {
            IEnumerable<PlotSettings> bands = longest.Take(1).Where(axis => axis.Count > 2)
                .SelectMany(axis => values.Select(value => Plot(value.Name, axis.Name, value.Name)));
            return [.. bands, .. values.Select(Histogram), .. Scatters(values)];
        }

        return longest switch
        {
            [_, { Count: > MostLines }] => values.Select(value => Heatmap([.. axes.Intersect(longest)], value)),
            [var axis, ..] => Lines(axis.Name, values),
            _ when source.SetCount > 1 => Scatters(values),
            _ when source.Having(PlotRole.Scenario).Any(column => column.Count > 1) => Lines("scenario", values),
            _ => [],
        };
    }

    /// <summary>Thresholds of one parameter share a scale, so they share a picture.</summary>
    private static IEnumerable<PlotSettings> Lines(string x, PlotColumn[] values) => values
        .GroupBy(value => (value.Role, Subject: value.Varies ?? value.Name), value => value.Name)
        .Select(names => Plot(names.Count() > 1 ? $"{names.Key.Subject}-thresholds" : names.First(), x, [.. names]));

    private IEnumerable<PlotSettings> Scatters(PlotColumn[] values)
    {
        string[] parameters =
            [.. Capped(source.Having(PlotRole.SetParameter), MostParameters).Select(column => column.Name)];
        return values.Where(_ => parameters.Length > 0).Select(value => new PlotSettings
        {
            Name = $"{value.Name}-scatter",
            Kind = PlotKind.Scatter,
            X = parameters,
            Y = [value.Name],
        });
    }

    private static PlotSettings Histogram(PlotColumn value) => Plot($"{value.Name}-histogram", value.Name);

    private static PlotSettings Heatmap(PlotColumn[] axes, PlotColumn value) =>
        Plot(value.Name, axes[0].Name, axes[1].Name) with { Z = [value.Name] };

    private static PlotSettings Plot(string name, string x, params string[] y) => new() { Name = name, X = [x], Y = y };

    private PlotColumn[] Capped(IEnumerable<PlotColumn> columns, int most)
    {
        const int MostNamed = 6;
        string[] rest = [.. columns.Skip(most).Select(column => column.Name)];
        if (rest.Length > 0)
        {
            string others = rest.Length > MostNamed ? $" and {rest.Length - MostNamed} more" : "";
            string named = string.Join(", ", rest.Take(MostNamed));
            onNote($"Not plotted: {named}{others}. [plots.NAME] tables choose what is drawn.");
        }

        return [.. columns.Take(most)];
    }
}
