using HpcSweep.Definition.Plots;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using ScottPlot;

namespace HpcSweep.Plots.Charts;

/// <summary>A value as colour over two axes: shades for numbers, a legend for categories.</summary>
internal sealed class HeatmapChart : Chart
{
    private const int MostCells = 600_000;
    private const int MostBins = 512;
    private const int BinsOfIrregularAxis = 32;

    private readonly Axis xAxis;
    private readonly Axis yAxis;
    private readonly Bins xBins;
    private readonly Bins yBins;
    private readonly Dictionary<PlotColumn, Cell[][]> maps;
    private readonly List<LegendEntry> key = [];
    private bool sharesCategoryCells;

    public HeatmapChart(PlotRequest request, Overview overview)
        : base(request, overview)
    {
        xAxis = XAxis(request.X[0], 0);
        yAxis = YAxis(request.Y, 0);
        xBins = BinsAlong(request.X[0], xAxis);
        yBins = BinsAlong(request.Y[0], yAxis);
        maps = request.Z.ToDictionary(
            column => column,
            _ => Enumerable.Range(0, Grouping.FacetCount).Select(_ => new Cell[xBins.Count * yBins.Count]).ToArray());
    }

    protected override void Collect(Batch batch, int[] groups)
    {
        double[] xs = batch[Request.X[0].Name];
        double[] ys = batch[Request.Y[0].Name];
        foreach ((PlotColumn column, Cell[][] facets) in maps)
        {
            double[] zs = batch[column.Name];
            bool hasCategories = CategoriesOf(column).Count > 0;
            for (int i = 0; i < batch.Count; i++)
            {
                int index = groups[i] < 0 ? -1 : CellOf(xs[i], ys[i]);
                if (index < 0)
                {
                    continue;
                }

                // Categories have no mean, so the first row stands for its cell.
                ref Cell cell = ref facets[groups[i]][index];
                if (hasCategories && cell.Rows > 0)
                {
                    sharesCategoryCells = true;
                }
                else
                {
                    cell.Add(zs[i]);
                }
            }
        }
    }

    protected override IEnumerable<LegendEntry> Key() => key.Distinct();

    protected override Panel Draw(View view, int facet, string title)
    {
        PlotColumn z = view.Z!;
        Cell[] cells = maps[z][facet];
        IReadOnlyList<PlotCategory> categories = CategoriesOf(z);
        bool needsName = categories.Count > 0 && Request.Z.Length > 1;
        var panel = new Panel(needsName ? $"{Request.LabelOf(z.Name)}  {title}".Trim() : title, xAxis, yAxis);
        Func<double, Color> colorOf =
            categories.Count > 0 ? ColorByCategory(categories, z, cells) : ColorByShade(panel, z, cells);
        panel.Marks.Add(new CellsMark(xBins, yBins, cells, colorOf));
        panel.Marks.AddRange(Contour.Marks(xBins, yBins, cells, Settings.Levels, Request.NotationOf(z)));

        if (cells.Any(cell => cell.Rows > 0 && double.IsNaN(cell.Value)))
        {
            Explain(new LegendEntry(MeaningOfNull([z]), Swatch.Hatch));
        }

        NoteSharedAndEmpty(cells);
        return panel;
    }

    private Bins BinsAlong(PlotColumn column, Axis axis)
    {
        // The borders between regions are sharp, so they show coarse cells that shades would hide.
        int fineness = Settings.Categories.Count > 0 && Grouping.FacetCount * Request.Z.Length == 1 ? 2 : 1;
        int affordable = (int)Math.Sqrt(MostCells / (Grouping.FacetCount * Request.Z.Length));
        bool isScattered = !column.IsRegular && (Request.Source.SetCount > 1 || !Overview[column].IsWhole);
        int most = isScattered ? BinsOfIrregularAxis : fineness * Math.Clamp(affordable, MostBins / 2, MostBins);
        Bins bins = Binning.Of(column, Overview[column], axis, most);

        // A fine map ends on its first and last values; a coarse one shows its outer cells whole.
        double[] ends = bins.Count > BinsOfIrregularAxis ? bins.Centres : bins.Edges;
        axis.Reach(ends[0]);
        axis.Reach(ends[^1]);
        return bins;
    }

    private int CellOf(double x, double y)
    {
        int across = xBins.IndexOf(xAxis.PositionOf(x));
        int up = yBins.IndexOf(yAxis.PositionOf(y));
        return across < 0 || up < 0 ? -1 : (up * xBins.Count) + across;
    }

    private IReadOnlyList<PlotCategory> CategoriesOf(PlotColumn column)
    {
        // Over many sets a boolean says more as the share of them in which it holds.
        bool isShare = column.IsBoolean && Request.Source.SetCount > PlotSource.FewSets;
        return Settings.Categories.Count > 0 || isShare
            ? Settings.Categories
            : [.. column.Labels.Select((label, value) => new PlotCategory(value, label))];
    }

    private Func<double, Color> ColorByShade(Panel panel, PlotColumn z, Cell[] cells)
    {
        if (z.IsBoolean)
        {
            NoteShare(z);
        }

        Axis scale = panel.ColorBar = ZAxis(z);
        foreach (Cell cell in cells)
        {
            scale.Place(cell.Value);
        }

        return scale.ColorOf;
    }

    private Func<double, Color> ColorByCategory(IReadOnlyList<PlotCategory> categories, PlotColumn z, Cell[] cells)
    {
        Dictionary<double, Color> colors = [];
        if (Request.Z.Length == 1 && (Settings.Categories.Count == 0 || Settings.ZAxis.Label is not null))
        {
            key.Add(new LegendEntry(ZAxis(z).Label, Swatch.Heading));
        }

        foreach ((int index, PlotCategory category) in categories.Index())
        {
            colors[category.Value] = Theme.Region(index, categories.Count);
            key.Add(new LegendEntry(category.Name, Swatch.Box, colors[category.Value]));
        }

        if (cells.Any(cell => !double.IsNaN(cell.Value) && !colors.ContainsKey(cell.Value)))
        {
            Explain(new LegendEntry("another value", Swatch.Box, Theme.FaintInk));
        }

        return value => colors.GetValueOrDefault(value, Theme.FaintInk);
    }

    private void NoteSharedAndEmpty(Cell[] cells)
    {
        if (sharesCategoryCells)
        {
            Note("A cell that holds several rows shows the first.");
        }

        if (cells.Any(cell => cell.Rows > 1))
        {
            Note("A cell that holds several rows shows their mean, or null if most are null.");
        }

        if (cells.Any(cell => cell.Rows == 0))
        {
            Note("White cells hold no rows.");
        }
    }
}
