using HpcSweep.Definition.Plots;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using MathNet.Numerics.Statistics;

namespace HpcSweep.Plots.Charts;

/// <summary>Where one of a plot's marks stands in each group: at its value, or at the median of its column.</summary>
internal sealed class MarkPlaces(PlotMark mark, Grouping grouping)
{
    private const int RowsKept = 2000;

    private readonly EvenSample<double>[] samples =
        [.. Enumerable.Range(0, grouping.GroupCount).Select(_ => new EvenSample<double>(RowsKept))];

    private double previousRow = double.NaN;

    public IEnumerable<string> Notes => samples.Any(sample => sample.Items.Distinct().Skip(1).Any())
        ? [$"\"{mark.Text}\" stands at the median of the rows that have it."]
        : [];

    public void Collect(Batch batch, int[] groups)
    {
        if (mark.Column is null)
        {
            return;
        }

        (double[] rows, double[] values) = (batch[Batch.Row], batch[mark.Column]);
        for (int i = 0; i < batch.Count; i++)
        {
            // The points of a series repeat their row's value.
            if (groups[i] >= 0 && rows[i] != previousRow)
            {
                previousRow = rows[i];
                samples[groups[i]].Offer(rows[i], values[i]);
            }
        }
    }

    /// <summary>A mark that differs from curve to curve gets a line in the colour of each.</summary>
    public void AddTo(Panel panel, int facet)
    {
        double[] positions =
        [
            .. Enumerable.Range(0, grouping.ColorCount)
                .Select(level => panel.X.PositionOf(ValueIn(grouping.GroupOf(facet, level)))),
        ];
        bool isShared = positions.Distinct().Count() == 1;
        RuleMark[] lines =
        [
            .. from place in positions.Take(isShared ? 1 : positions.Length).Index()
               where double.IsFinite(place.Item)
               let color = isShared ? null : grouping.Color?.ColorOf(place.Index)
               select new RuleMark(place.Item, IsVertical: true, color),
        ];
        if (lines.MinBy(line => line.Position) is { } first)
        {
            panel.Marks.AddRange([.. lines, new CaptionMark(first.Position, mark.Text, first.Color)]);
        }
    }

    /// <summary>NaN if no row of the group has a value, as when an event never fires.</summary>
    private double ValueIn(int group) => mark.Value ?? samples[group].Items.Where(double.IsFinite).Median();
}
