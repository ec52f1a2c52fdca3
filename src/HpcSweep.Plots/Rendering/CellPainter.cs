using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Paints a heat map a pixel at a time, because its cells may be uneven and ScottPlot's may not.</summary>
internal sealed class CellPainter(CellsMark map, Interval xLimits, Interval yLimits, float pixelsPerUnit)
{
    private readonly SKColor?[] colors = [.. map.Cells.Select(cell => ColorOf(cell, map))];

    public void Paint(SKCanvas canvas, SKRect frame)
    {
        (int width, int height) = ((int)(frame.Width * pixelsPerUnit), (int)(frame.Height * pixelsPerUnit));

        // Where cells are finer than pixels, a pixel is the mean of four points, so that borders are smooth.
        int points = map.X.Count > width || map.Y.Count > height ? 2 : 1;
        int[] columns = BinsOfPoints(map.X, xLimits, width * points);
        int[] rows = [.. BinsOfPoints(map.Y, yLimits, height * points).Reverse()];

        var pixels = new SKColor[width * height];
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<int> rowsOfPixel = rows.AsSpan(y * points, points);
            for (int x = 0; x < width; x++)
            {
                SKColor hatch = Hatch.At((int)((x + y) / pixelsPerUnit));
                pixels[(y * width) + x] = Mean(columns.AsSpan(x * points, points), rowsOfPixel, hatch);
            }
        }

        using var bitmap = new SKBitmap(width, height, isOpaque: true) { Pixels = pixels };
        canvas.DrawBitmap(bitmap, frame);
    }

    private static SKColor? ColorOf(Cell cell, CellsMark map) =>
        cell.Rows == 0 ? SKColors.White : double.IsNaN(cell.Value) ? null : map.ColorOf(cell.Value).ToSKColor();

    private static int[] BinsOfPoints(Bins bins, Interval limits, int points) =>
    [
        .. Enumerable.Range(0, points)
            .Select(point => bins.IndexOf(double.Lerp(limits.Low, limits.High, (point + 0.5) / points))),
    ];

    private SKColor Mean(ReadOnlySpan<int> columns, ReadOnlySpan<int> rows, SKColor ofNull)
    {
        (int red, int green, int blue) = (0, 0, 0);
        foreach (int row in rows)
        {
            foreach (int column in columns)
            {
                SKColor color = row < 0 || column < 0 ? SKColors.White : colors[(row * map.X.Count) + column] ?? ofNull;
                (red, green, blue) = (red + color.Red, green + color.Green, blue + color.Blue);
            }
        }

        int count = rows.Length * columns.Length;
        return new SKColor((byte)(red / count), (byte)(green / count), (byte)(blue / count));
    }
}
