using HpcSweep.Language;
using HpcSweep.Plots.Charts;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using HpcSweep.Plots.Rendering;
using HpcSweep.Storage;

namespace HpcSweep.Plots;

/// <summary>The paths of the pictures that were drawn, what to tell the user, and whether any picture failed.</summary>
internal sealed record PlotReport(
    IReadOnlyList<string> Pictures, IReadOnlyList<string> Notes, IReadOnlyList<Diagnostic> Warnings, bool HasFailures);

/// <summary>
/// Draws the pictures of a result folder. A failure becomes a warning, and nothing outside <c>plots</c> is written.
/// </summary>
internal sealed class PlotDrawer
{
    private readonly StoredResults stored;
    private readonly CancellationToken cancellation;
    private readonly List<string> pictures = [];
    private readonly List<string> notes = [];
    private readonly List<Diagnostic> warnings = [];
    private bool hasFailures;

    private PlotDrawer(StoredResults stored, CancellationToken cancellation)
    {
        this.stored = stored;
        this.cancellation = cancellation;
    }

    public static PlotReport Draw(StoredResults stored, CancellationToken cancellation = default)
    {
        var drawer = new PlotDrawer(stored, cancellation);
        drawer.Attempt("the plots", drawer.DrawAll);
        return new PlotReport(drawer.pictures, drawer.notes, drawer.warnings, drawer.hasFailures);
    }

    private void DrawAll()
    {
        var folder = new PictureFolder(stored.Folder.PlotsPath);
        foreach (Figure figure in Figures())
        {
            cancellation.ThrowIfCancellationRequested();
            Attempt(Subject(figure.Name), () => Save(figure, folder));
        }

        folder.RemoveStale();
    }

    private IEnumerable<Figure> Figures()
    {
        PlotSource source = new StoredSource(stored).Describe();
        var maker = new FigureMaker(source, (plot, failure) => Warn(Subject(plot), failure), cancellation);
        bool isChosen = stored.Manifest.Plots.Count > 0;
        IEnumerable<Figure> figures =
            maker.Make(isChosen ? stored.Manifest.Plots : new DefaultPlots(source, notes.Add).Choose());
        if (File.Exists(stored.Folder.SensitivityPath))
        {
            IEnumerable<Figure> Bars() => SensitivityBars.Make(SensitivityRows.Read(stored), source.Title, notes.Add);
            Attempt("the sensitivity", () => figures = figures.Concat(Bars()));
        }

        if (stored.Survey.IsComplete)
        {
            return figures;
        }

        string share = $"{NumberText.Count(stored.Survey.RowsDone)} of {NumberText.Count(stored.Manifest.Rows)} rows";
        warnings.Add(Diagnostic.Warning($"{stored.Folder.Root} is incomplete, so the plots show {share}"));
        return figures.Select(figure => figure with { Subtitle = $"Incomplete: {share}. {figure.Subtitle}" });
    }

    private void Save(Figure figure, PictureFolder folder)
    {
        (string picture, string? movedAside) = folder.Save(figure.Name, figure.Format, Page.Render(figure));
        pictures.Add(picture);
        if (movedAside is not null)
        {
            warnings.Add(Diagnostic.Warning($"{picture} was not as hpcsweep drew it, so it is kept as {movedAside}"));
        }
    }

    private static string Subject(string plot) => $"the plot {DiagnosticText.Quote(plot)}";

    private void Attempt(string subject, Action draw)
    {
        try
        {
            draw();
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            Warn(subject, failure);
        }
    }

    private void Warn(string subject, Exception failure)
    {
        hasFailures = true;
        warnings.Add(Diagnostic.Warning($"could not draw {subject}: {failure.GetBaseException().Message}"));
    }
}
