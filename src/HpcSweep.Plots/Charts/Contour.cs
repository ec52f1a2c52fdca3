using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using ScottPlot;

namespace HpcSweep.Plots.Charts;

/// <summary>Traces where a map crosses a level, by marching squares. A contour ends where the map is null.</summary>
internal static class Contour
{
    // The room that a tag needs, as shares of a small panel's width and height.
    private const double TagWidth = 0.15;
    private const double TagHeight = 0.09;

    /// <summary>White lines edged in black, which show on every shade, and a tag on each level's longest.</summary>
    public static IEnumerable<Mark> Marks(Bins x, Bins y, Cell[] cells, IReadOnlyList<double> levels, Notation notation)
    {
        List<Mark> marks = [];
        List<TextMark> tags = [];
        bool IsClear(Coordinates point) => tags.All(tag =>
            Math.Abs(tag.Centre.X - point.X) > TagWidth * (x.Edges[^1] - x.Edges[0])
            || Math.Abs(tag.Centre.Y - point.Y) > TagHeight * (y.Edges[^1] - y.Edges[0]));

        foreach ((double level, string text) in levels.Zip(notation.Distinct(levels)))
        {
            List<Coordinates[]> lines = Trace(x, y, cells, level);
            marks.AddRange(lines.Select(line => new LineMark(line, Theme.Ink, 4.5f, LinePattern.Solid)));
            marks.AddRange(lines.Select(line => new LineMark(line, Colors.White, 2.5f, LinePattern.Solid)));
            if (lines.MaxBy(line => line.Length) is { } longest)
            {
                int middle = longest.Length / 2;
                IEnumerable<Coordinates> outward =
                    from point in longest.Index() orderby Math.Abs(point.Index - middle) select point.Item;
                tags.Add(new TextMark(outward.FirstOrDefault(IsClear, longest[middle]), text));
            }
        }

        return [.. marks, .. tags];
    }

    private static List<Coordinates[]> Trace(Bins x, Bins y, Cell[] cells, double level)
    {
        Coordinates CentreOf(int cell) => new(x.Centres[cell % x.Count], y.Centres[cell / x.Count]);
        Coordinates CrossingOf(Side side)
        {
            (Coordinates from, Coordinates to) = (CentreOf(side.Below), CentreOf(side.Above));
            double share = (level - cells[side.Below].Value) / (cells[side.Above].Value - cells[side.Below].Value);
            return new Coordinates(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));
        }

        Dictionary<Side, Side> next = [];
        for (int corner = 0; corner < cells.Length - x.Count; corner++)
        {
            if (corner % x.Count < x.Count - 1)
            {
                CrossSquare([corner, corner + 1, corner + x.Count + 1, corner + x.Count], cells, level, next);
            }
        }

        // Open lines are followed from their starts; what is then left is loops.
        Side[] starts = [.. next.Keys.Except(next.Values), .. next.Keys];
        return [.. starts.Where(next.ContainsKey).Select(start => Follow(start, next).Select(CrossingOf).ToArray())];
    }

    /// <summary>
    /// Going round a square, the contour enters at each side that rises and leaves at the next that falls.
    /// </summary>
    private static void CrossSquare(ReadOnlySpan<int> corners, Cell[] cells, double level, Dictionary<Side, Side> next)
    {
        Span<bool> isAbove = stackalloc bool[4];
        for (int i = 0; i < 4; i++)
        {
            if (double.IsNaN(cells[corners[i]].Value))
            {
                return;
            }

            isAbove[i] = cells[corners[i]].Value > level;
        }

        for (int entry = 0; entry < 4; entry++)
        {
            int last = (entry + 1) % 4;
            if (!isAbove[entry] && isAbove[last])
            {
                var rising = new Side(corners[entry], corners[last]);
                while (isAbove[(last + 1) % 4])
                {
                    last = (last + 1) % 4;
                }

                next[rising] = new Side(corners[(last + 1) % 4], corners[last]);
            }
        }
    }

    private static IEnumerable<Side> Follow(Side side, Dictionary<Side, Side> next)
    {
        do
        {
            yield return side;
        }
        while (next.Remove(side, out side));
    }

    /// <summary>Two neighbouring cells that lie on either side of the level.</summary>
    private readonly record struct Side(int Below, int Above);
}
