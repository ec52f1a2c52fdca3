using System.Text;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>A whole picture: the title above, the legend to the right of the panels, and notes at the foot.</summary>
internal sealed class Page
{
    private const float Margin = 24;
    private const float Gap = 16;
    private const float SmallestFrame = 90;
    private const long MostPixels = 100_000_000;

    private readonly PanelGrid panels;
    private readonly LegendPainter legend;
    private readonly string[] title;
    private readonly string[] subtitle;
    private readonly string[] notes;

    private Page(Figure figure, SKSize frame)
    {
        panels = new PanelGrid(figure.Panels, figure.PanelsPerRow, frame);
        legend = new LegendPainter(figure.Legend);
        float textWidth = Width - TextLeft - Margin;
        title = TextPen.Title.Wrap(figure.Title, textWidth, 3);
        subtitle = TextPen.Subtitle.Wrap(figure.Subtitle, textWidth, 3);
        notes = TextPen.Note.Wrap(string.Join(' ', figure.Notes), textWidth, 8);
    }

    private int Width => (int)(panels.Width + legend.Width + (2 * Margin));

    private int Height => (int)(NotesTop + (notes.Length * TextPen.Note.LineHeight) + (notes.Length > 0 ? Gap : 0));

    private float TextLeft => Margin + panels.Inset.X;

    private float SubtitleTop => Margin + (title.Length * TextPen.Title.LineHeight);

    private float PanelsTop => SubtitleTop + (subtitle.Length * TextPen.Subtitle.LineHeight) + Gap;

    /// <summary>How far a long legend reaches below the panels.</summary>
    private float Overhang => Math.Max(0, panels.Inset.Y + legend.Height - panels.Height);

    private float NotesTop => PanelsTop + panels.Height + Overhang + Gap;

    /// <summary>The bytes of the figure's file.</summary>
    /// <exception cref="PlotException">The figure does not fit its size, or has too many pixels.</exception>
    public static byte[] Render(Figure figure)
    {
        var usual = new Page(figure, PanelGrid.UsualFrame(figure.Panels, figure.PanelsPerRow));
        Sheet sheet = Sheet.For(figure.Paper, new SKSize(usual.Width, usual.Height));
        if ((long)sheet.Pixels.Width * sheet.Pixels.Height > MostPixels)
        {
            throw new PlotException($"it would have over {NumberText.Count(MostPixels)} pixels; lower its dpi or size");
        }

        Page page = figure.Paper is { Width: null, FontSize: null } ? usual : usual.FittedTo(sheet.Units, figure);
        return PictureFile.Encode(figure.Format, sheet, canvas => page.Paint(canvas, sheet.PixelsPerUnit));
    }

    /// <summary>The figure's characters that no font on this machine has.</summary>
    public static string MissingCharacters(Figure figure) => string.Concat(
        string.Concat(figure.Texts).EnumerateRunes().Distinct()
            .Where(character => !Rune.IsControl(character) && Fonts.Having(character) is null));

    /// <summary>Ticks and wrapped text change with the frames, so it takes a few rounds to fill a size.</summary>
    private Page FittedTo(SKSize size, Figure figure)
    {
        const int RoundsThatMayGrow = 3;
        const int Rounds = 6;
        Page page = this;
        for (int round = 0; round < Rounds; round++)
        {
            float mostGrowth = round < RoundsThatMayGrow ? float.MaxValue : 0;
            float wider = Math.Min((size.Width - page.Width) / page.panels.ColumnCount, mostGrowth);
            float taller = Math.Min((size.Height - page.Height + page.Overhang) / page.panels.RowCount, mostGrowth);
            page = new Page(figure, new SKSize(
                Math.Max(MathF.Floor(page.panels.Frame.Width + wider), SmallestFrame),
                Math.Max(MathF.Floor(page.panels.Frame.Height + taller), SmallestFrame)));
        }

        return page.Width <= size.Width + 1 && page.Height <= size.Height + 1
            ? page
            : throw new PlotException("its text leaves no room for the data; raise its size or lower its font size");
    }

    private void Paint(SKCanvas canvas, float pixelsPerUnit)
    {
        canvas.DrawColor(SKColors.White);
        TextPen.Title.Write(canvas, title, TextLeft, Margin, SKTextAlign.Left);
        TextPen.Subtitle.Write(canvas, subtitle, TextLeft, SubtitleTop, SKTextAlign.Left);
        panels.Paint(canvas, new SKPoint(Margin, PanelsTop), pixelsPerUnit);
        legend.Paint(canvas, Margin + panels.Width, PanelsTop + panels.Inset.Y);
        TextPen.Note.Write(canvas, notes, TextLeft, NotesTop, SKTextAlign.Left);
    }
}
