using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Adds a panel's marks to a ScottPlot plot whose limits are set.</summary>
internal sealed class MarkPainter(Plot plot, Panel panel, float pixelsPerUnit)
{
    private const float RuleWidth = 1.5f;

    public void Add(Mark mark)
    {
        switch (mark)
        {
            case LineMark line:
                var scatter = plot.Add.ScatterLine(line.Points, line.Color);
                scatter.LineWidth = line.Width;
                scatter.LinePattern = line.Pattern;
                break;
            case DotsMark dots:
                plot.Add.Markers(dots.Points, MarkerShape.FilledCircle, dots.Size, dots.Color);
                break;
            case AreaMark area:
                AddCustom(pack => Paint(pack, area));
                break;
            case BarMark bar:
                double foot = panel.Y.IsLogarithmic ? plot.Axes.Left.Min : 0;
                var box = plot.Add.Rectangle(bar.Left, bar.Right, foot, bar.Height);
                box.FillColor = box.LineColor = bar.Color;
                break;
            case RuleMark { IsVertical: true } rule:
                plot.Add.VerticalLine(rule.Position, RuleWidth, rule.Color ?? Theme.FaintInk, Theme.Dash(1));
                break;
            case RuleMark rule:
                plot.Add.HorizontalLine(rule.Position, RuleWidth, Theme.FaintInk, Theme.Dash(1));
                break;
            case TextMark text:
                AddCustom(pack => Paint(pack, text));
                break;
            case HatchMark hatch:
                AddCustom(pack => Hatch.Fill(pack.Canvas, Across(hatch.Span, pack.DataRect.Top, pack.DataRect.Height)));
                break;
            case CellsMark map:
                var cells = new CellPainter(map, panel.X.Limits, panel.Y.Limits, pixelsPerUnit);
                AddCustom(pack => cells.Paint(pack.Canvas, pack.DataRect.ToSKRect()));
                break;
        }
    }

    private static SKPaint Brush(Color color) => new() { Color = color.ToSKColor(), IsAntialias = true };

    private void AddCustom(Action<RenderPack> draw) => plot.Add.Plottable(new CustomPlottable(draw));

    // ScottPlot's own polygon comes out darker than its colour, and so than its swatch in the legend.
    private void Paint(RenderPack pack, AreaMark area)
    {
        using SKPaint brush = Brush(area.Color);
        using var path = new SKPath();
        path.AddPoly([.. area.Outline.Select(point => plot.GetPixel(point).ToSKPoint())]);
        pack.Canvas.DrawPath(path, brush);
    }

    private void Paint(RenderPack pack, TextMark text)
    {
        // A tag near an edge moves inward, so that the frame does not cut it.
        TextPen pen = TextPen.Small;
        var half = new SKSize((pen.WidthOf(text.Text) / 2) + 4, pen.LineHeight / 2);
        PixelRect room = pack.DataRect.Contract(half.Width + 2, half.Height + 2);
        Pixel wanted = plot.GetPixel(text.Centre);
        float x = Math.Clamp(wanted.X, room.Left, room.Right);
        float y = Math.Clamp(wanted.Y, room.Top, room.Bottom);

        using SKPaint brush = Brush(Colors.White);
        pack.Canvas.DrawRoundRect(x - half.Width, y - half.Height, 2 * half.Width, 2 * half.Height, 4, 4, brush);
        pen.Write(pack.Canvas, [text.Text], x, y - half.Height, SKTextAlign.Center);
    }

    /// <summary>At least a pixel wide, so that a single null among many values still shows.</summary>
    private SKRect Across(Interval span, float top, float height)
    {
        float PixelOf(double x) => plot.GetPixel(new Coordinates(x, 0)).X;
        return new SKRect(PixelOf(span.Low) - 0.5f, top, PixelOf(span.High) + 0.5f, top + height);
    }
}
