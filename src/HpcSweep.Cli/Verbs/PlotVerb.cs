using CommandLine;
using HpcSweep.Cli.Arguments;
using HpcSweep.Cli.Output;
using HpcSweep.Plots;
using HpcSweep.Storage;

namespace HpcSweep.Cli.Verbs;

[Verb("plot", HelpText = "Draw the plots again from the stored results, finished or not.")]
internal sealed class PlotVerb : IVerb
{
    [Value(0, MetaName = "DIR", Required = true, HelpText = "The result folder.")]
    public string Folder { get; set; } = "";

    public IEnumerable<string> Examples => ["hpcsweep plot out/sir"];

    public int Execute(Terminal terminal, CancellationToken cancellation)
    {
        PlotReport report = Draw(StoredResults.Open(Folder, cancellation), terminal, cancellation);
        if (report is { Pictures: [], HasFailures: false })
        {
            terminal.Print("There is nothing to plot: the sweep has one row and no [series].");
        }

        return report.HasFailures ? ExitStatus.Failed : ExitStatus.Done;
    }

    /// <summary>Draws a folder's plots and lists them. A plot that fails is only a warning.</summary>
    public static PlotReport Draw(StoredResults stored, Terminal terminal, CancellationToken cancellation)
    {
        PlotReport report = PlotDrawer.Draw(stored, cancellation);
        terminal.Print(report.Pictures.Select(picture => $"Plot: {picture}"));
        terminal.Print(report.Notes);
        terminal.Report(report.Warnings);
        return report;
    }
}
