using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Draws one panel's frame, ticks and marks with ScottPlot.</summary>
internal sealed class PanelPainter(Panel panel, SKSize size)
{
    public TickLabels Labels { get; } = new(panel, size);

    public PanelHeader Header { get; } = new(panel, size.Width);

    public void Paint(SKCanvas canvas, SKRect frame, float pixelsPerUnit)
    {
        using var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = Colors.Transparent;
        plot.Layout.Fixed(new PixelRect(frame.Left, frame.Right, frame.Bottom, frame.Top));
        plot.Axes.SetLimits(panel.X.Limits.Low, panel.X.Limits.High, panel.Y.Limits.Low, panel.Y.Limits.High);
        plot.Axes.Color(Theme.FaintInk);

        // Unsmoothed lines are crisper, but vanish where they are thinner than a pixel.
        plot.Axes.AntiAlias(pixelsPerUnit < 1);
        plot.Grid.MajorLineColor = Theme.GridLine;
        plot.Grid.XAxisStyle.IsVisible = panel.X.Names.Count == 0;
        Style(plot.Axes.Bottom, Labels.X);
        Style(plot.Axes.Left, Labels.Y);

        panel.Marks.ForEach(new MarkPainter(plot, panel, pixelsPerUnit).Add);
        SKRect page = canvas.LocalClipBounds;
        plot.Render(canvas, (int)page.Right, (int)page.Bottom);
        Labels.Paint(canvas, frame);
        Header.Paint(canvas, frame);
    }

    private static void Style(IAxis axis, Tick[] ticks)
    {
        Tick[] bare = [.. ticks.Select(tick => new Tick(tick.Position, "", tick.IsMajor))];
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual(bare);
        axis.MajorTickStyle.Length = 6;
        axis.MinorTickStyle.Length = 3;
        axis.TickLabelStyle.Font = Fonts.Carried;
    }
}
