using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using ScottPlot;

namespace HpcSweep.Plots.Charts;

/// <summary>A dot for each row, or for an even selection of many.</summary>
internal sealed class ScatterChart : Chart
{
    private const int DotsInFigure = 12_000;
    private const int MostDotsInPanel = 4096;
    private const int FewestDotsInGroup = 100;

    private readonly Dictionary<(PlotColumn X, PlotColumn Y), EvenSample<Dot>[]> samples = [];
    private readonly Dictionary<(PlotColumn X, PlotColumn Y), long> nulls = [];
    private readonly int capacity;

    public ScatterChart(PlotRequest request, Overview overview)
        : base(request, overview)
    {
        int perPanel = Math.Min(MostDotsInPanel, DotsInFigure / (Grouping.FacetCount * request.X.Length));
        capacity = Math.Max(FewestDotsInGroup, perPanel / (Grouping.ColorCount * request.Y.Length));
        foreach (var pair in request.X.SelectMany(_ => request.Y, (x, y) => (x, y)))
        {
            samples[pair] = [.. Enumerable.Range(0, Grouping.GroupCount).Select(_ => new EvenSample<Dot>(capacity))];
            nulls[pair] = 0;
        }
    }

    protected override void Collect(Batch batch, int[] groups)
    {
        double[] rows = batch[Batch.Row];
        double[] shades = Grouping.Gradient is { } gradient ? batch[gradient.Name] : rows;
        foreach (((PlotColumn x, PlotColumn y), EvenSample<Dot>[] byGroup) in samples)
        {
            (double[] xs, double[] ys) = (batch[x.Name], batch[y.Name]);
            int missing = 0;
            for (int i = 0; i < batch.Count; i++)
            {
                if (groups[i] < 0)
                {
                    continue;
                }

                if (double.IsFinite(xs[i]) && double.IsFinite(ys[i]))
                {
                    // The points of a series share their row's number, so they go by their order instead.
                    EvenSample<Dot> sample = byGroup[groups[i]];
                    sample.Offer(ReadsSeries ? sample.Offered : rows[i], new Dot(xs[i], ys[i], shades[i]));
                }
                else
                {
                    missing++;
                }
            }

            nulls[(x, y)] += missing;
        }
    }

    protected override IEnumerable<LegendEntry> Key() => Grouping.Gradient is null ? Styles(Swatch.Box).Key() : [];

    protected override Panel Draw(View view, int facet, string title)
    {
        var panel = new Panel(title, XAxis(view.X, AxisMargin), YAxis(view.Y, AxisMargin));
        AddLevels(panel, isVertical: false);
        foreach (PlotColumn y in view.Y)
        {
            for (int level = 0; level < Grouping.ColorCount; level++)
            {
                EvenSample<Dot> sample = samples[(view.X, y)][Grouping.GroupOf(facet, level)];
                AddDots(panel, [.. sample.Items], Styles(Swatch.Box).ColorOf(y, level));
                if (!sample.IsWhole)
                {
                    Note($"Showing an even selection of {NumberText.Count(capacity)} rows"
                        + (Grouping.GroupCount > 1 ? " of each group." : "."));
                }
            }

            if (nulls[(view.X, y)] is > 0 and long count)
            {
                Note($"Rows left out of {y.Name} as null: {NumberText.Count(count)}.");
            }
        }

        return panel;
    }

    private void AddDots(Panel panel, Dot[] dots, Color color)
    {
        (float size, double opacity) = dots.Length switch
        {
            <= 50 => (11f, 1),
            <= 500 => (7f, 0.7),
            _ => (5f, Grouping.Gradient is null ? 0.4 : 0.8),
        };

        Func<double, Color> colorOf = Grouping.Gradient is { } gradient ? ShadeBy(gradient, panel) : _ => color;
        foreach (IGrouping<Color, Dot> alike in dots.GroupBy(dot => colorOf(dot.Shade)))
        {
            IEnumerable<Coordinates> points =
                alike.Select(dot => new Coordinates(panel.X.Place(dot.X), panel.Y.Place(dot.Y)));
            Coordinates[] shown = [.. points.Where(point => point.AreReal)];
            panel.Marks.Add(new DotsMark(shown, alike.Key.WithAlpha(opacity), size));
        }
    }

    private readonly record struct Dot(double X, double Y, double Shade);
}
