using CommandLine;
using HpcSweep.Cli.Arguments;
using HpcSweep.Cli.Output;
using HpcSweep.Storage;

namespace HpcSweep.Cli.Verbs;

[Verb("merge", HelpText = "Join the parts of a complete run into one Parquet or CSV file.")]
internal sealed class MergeVerb : IVerb
{
    [Value(0, MetaName = "DIR", Required = true, HelpText = "The result folder.")]
    public string Folder { get; set; } = "";

    [Option("to", MetaValue = "FILE", Required = true, HelpText = "The .parquet or .csv file to write or replace.")]
    public string Target { get; set; } = "";

    [Option("series", HelpText = "Join the time series rather than the results.")]
    public bool Series { get; set; }

    public IEnumerable<string> Examples =>
        ["hpcsweep merge out/sir --to sir.csv", "hpcsweep merge out/sir --series --to curves.parquet"];

    public int Execute(Terminal terminal, CancellationToken cancellation)
    {
        StoredResults stored = StoredResults.Open(Folder, cancellation);
        long rows = new Merger(stored, Series ? TableKind.Series : TableKind.Results, cancellation).MergeInto(Target);
        terminal.Report(TallyWarnings.OfMixedNumerics(stored.Survey.Tally));
        terminal.Print($"Wrote {Wording.Count(rows, "row")} to {Target}");
        return ExitStatus.Done;
    }
}
