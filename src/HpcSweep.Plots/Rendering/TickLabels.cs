using HpcSweep.Plots.Figures;
using ScottPlot;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Chooses ticks whose labels fit a panel, and writes the labels. ScottPlot knows only one font.</summary>
internal sealed class TickLabels
{
    public const float TickRoom = 12;

    private const float SlantDegrees = 35;
    private const float LongestName = 280;
    private const int MostLinesOfName = 4;

    private static readonly TextPen Pen = TextPen.Small;

    private readonly Interval xLimits;
    private readonly Interval yLimits;
    private readonly string[][] xLines;
    private readonly bool isSlanted;

    public TickLabels(Panel panel, SKSize frame)
    {
        (xLimits, yLimits) = (panel.X.Limits, panel.Y.Limits);

        // With room for fewer than five, a round step can leave a single tick, which gives no scale.
        Y = [.. Ticks.Along(panel.Y, Math.Max((int)(frame.Height / 55), 5)).Select(Shortened)];
        int room = Math.Min((int)(frame.Width / 75), 10);
        do
        {
            X = Ticks.Along(panel.X, room--);
            float slot = panel.X.Names.Count > 0 ? (frame.Width / X.Length) - TickRoom : LongestName;
            xLines = [.. X.Select(tick => Pen.Wrap(tick.Label, slot, MostLinesOfName))];
            isSlanted = AreCrowded(frame.Width) || X.Zip(xLines).Any(each => !KeepsWords(each.First, each.Second));
        }
        while (isSlanted && room > 2);

        X = [.. X.Select(Shortened)];
    }

    public Tick[] X { get; }

    public Tick[] Y { get; }

    /// <summary>The room that the ticks and their labels take on the left of the frame.</summary>
    public float Width => TickRoom + Math.Max(WidthOf(Y), isSlanted ? WidthOf(X[..1]) * Slant.Cos : 0);

    /// <summary>The room that they take below it.</summary>
    public float Height => TickRoom + (isSlanted
        ? Pen.LineHeight + (WidthOf(X) * Slant.Sin)
        : Pen.LineHeight * xLines.Select(lines => lines.Length).Append(1).Max());

    private static (float Sin, float Cos) Slant => MathF.SinCos(float.DegreesToRadians(SlantDegrees));

    public static float WidthOf(Tick[] ticks) => Pen.WidthOf(ticks.Select(tick => tick.Label));

    public void Paint(SKCanvas canvas, SKRect frame)
    {
        foreach (Tick tick in Y)
        {
            float y = frame.Bottom - (frame.Height * yLimits.ShareOf(tick.Position));
            Pen.Write(canvas, [tick.Label], frame.Left - TickRoom + 1, y - (Pen.LineHeight / 2), SKTextAlign.Right);
        }

        foreach ((Tick tick, string[] lines) in X.Zip(xLines))
        {
            var top = new SKPoint(frame.Left + (frame.Width * xLimits.ShareOf(tick.Position)), frame.Bottom + 7);
            if (isSlanted)
            {
                Pen.WriteTurned(canvas, [tick.Label], top - new SKPoint(4, 0), SlantDegrees, SKTextAlign.Right);
            }
            else
            {
                Pen.Write(canvas, lines, top.X, top.Y, SKTextAlign.Center);
            }
        }
    }

    private static Tick Shortened(Tick tick) =>
        new(tick.Position, string.Concat(Pen.Wrap(tick.Label, LongestName, 1)), tick.IsMajor);

    private static bool KeepsWords(Tick tick, string[] lines) => string.Join(' ', lines) == tick.Label;

    private bool AreCrowded(float width)
    {
        var labels = X.Zip(xLines)
            .Where(each => each.First.IsMajor)
            .Select(each => (Middle: width * xLimits.ShareOf(each.First.Position), Half: Pen.WidthOf(each.Second) / 2))
            .ToList();
        return labels.Zip(labels.Skip(1), (left, right) => right.Middle - right.Half - left.Middle - left.Half)
            .Any(gap => gap < TickRoom - 1);
    }
}
