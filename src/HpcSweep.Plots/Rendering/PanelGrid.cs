using HpcSweep.Plots.Figures;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>
/// Lays out a figure's panels in equal frames, with their titles, axis labels and colour bars around them.
/// </summary>
internal sealed class PanelGrid
{
    private const float Gutter = 30;
    private const float Gap = 8;

    private static readonly TextPen Pen = TextPen.Label;

    private readonly Tile[] tiles;
    private readonly SKSize frame;
    private readonly (float Before, float After)[] columns;
    private readonly (float Before, float After)[] rows;

    public PanelGrid(IReadOnlyList<Panel> panels, int perRow, SKSize frame)
    {
        this.frame = frame;

        Tile TileOf(Panel panel, int index)
        {
            // A label or colour bar that a neighbour repeats is drawn once, at the outside.
            Panel? left = index % perRow > 0 ? panels[index - 1] : null;
            Panel? right = (index + 1) % perRow > 0 ? panels.ElementAtOrDefault(index + 1) : null;
            Panel? below = panels.ElementAtOrDefault(index + perRow);
            Axis? scale = right?.ColorBar == panel.ColorBar ? null : panel.ColorBar;
            return new Tile(
                index / perRow,
                index % perRow,
                new PanelPainter(panel, frame),
                Pen.Wrap(panel.Title, frame.Width, 3),
                Pen.Wrap(below?.X == panel.X ? "" : panel.X.Label, frame.Width, 3),
                Pen.Wrap(left?.Y == panel.Y ? "" : panel.Y.Label, frame.Height, 3),
                scale is null ? null : new ColorBarPainter(scale, frame.Height));
        }

        tiles = [.. panels.Select(TileOf)];
        columns = [.. tiles.GroupBy(tile => tile.Column, (_, all) => (all.Max(t => t.Left), all.Max(t => t.Right)))];
        rows = [.. tiles.GroupBy(tile => tile.Row, (_, all) => (all.Max(t => t.Top), all.Max(t => t.Bottom)))];
    }

    public SKSize Frame => frame;

    public int ColumnCount => columns.Length;

    public int RowCount => rows.Length;

    public float Width => StartOf(columns, columns.Length, frame.Width);

    public float Height => StartOf(rows, rows.Length, frame.Height) - Gutter;

    /// <summary>Where the first frame begins, so that titles and the legend can line up with it.</summary>
    public SKPoint Inset => new(columns[0].Before, rows[0].Before);

    public static SKSize UsualFrame(IReadOnlyList<Panel> panels, int perRow)
    {
        bool isMap = panels[0].Marks.Any(mark => mark is CellsMark);
        float width =
            panels.Count switch { 1 => isMap ? 760 : 860, <= 4 when perRow <= 2 => 540, <= 9 => 420, _ => 340 };
        return new SKSize(width, MathF.Round(width * (isMap ? 0.82f : panels.Count == 1 ? 0.62f : 0.78f)));
    }

    public void Paint(SKCanvas canvas, SKPoint corner, float pixelsPerUnit)
    {
        foreach (Tile tile in tiles)
        {
            float x = corner.X + StartOf(columns, tile.Column, frame.Width) + columns[tile.Column].Before;
            float y = corner.Y + StartOf(rows, tile.Row, frame.Height) + rows[tile.Row].Before;
            var area = SKRect.Create(new SKPoint(MathF.Round(x), MathF.Round(y)), frame);
            tile.Painter.Paint(canvas, area, pixelsPerUnit);
            tile.ColorBar?.Paint(canvas, area);
            Pen.Write(canvas, tile.Title, area.MidX, area.Top - rows[tile.Row].Before, SKTextAlign.Center);
            Pen.Write(canvas, tile.XLabel, area.MidX, area.Bottom + tile.TicksHeight + Gap, SKTextAlign.Center);
            Pen.WriteUpright(canvas, tile.YLabel, area.Left - columns[tile.Column].Before, area.MidY);
        }
    }

    private static float StartOf((float Before, float After)[] margins, int index, float length) =>
        margins.Take(index).Sum(margin => margin.Before + length + margin.After + Gutter);

    private sealed record Tile(
        int Row,
        int Column,
        PanelPainter Painter,
        string[] Title,
        string[] XLabel,
        string[] YLabel,
        ColorBarPainter? ColorBar)
    {
        public float Left => RoomFor(YLabel) + Painter.Labels.Width;

        public float Right => ColorBar?.Width ?? 0;

        public float Top => RoomFor(Title) + Painter.Header.Height;

        public float TicksHeight => Painter.Labels.Height;

        public float Bottom => RoomFor(XLabel) + TicksHeight;

        private static float RoomFor(string[] lines) => lines.Length == 0 ? 0 : (lines.Length * Pen.LineHeight) + Gap;
    }
}
