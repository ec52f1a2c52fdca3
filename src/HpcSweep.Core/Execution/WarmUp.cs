using System.Text.Json;
using HpcSweep.Definition.Plots;
using HpcSweep.Language;
using HpcSweep.Platform;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>
/// Much of the TOML, JSON and Parquet libraries is generic code that is compiled at first use, even in a published
/// build. That takes longer than a small sweep, so a spare core does it, in the order in which a run needs them.
/// </summary>
internal static class WarmUp
{
    private const int Rows = 4;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            // If this fails, so will the real work, which is the place to report it.
            _ = Task.Factory.StartNew(Rehearse, TaskCreationOptions.LongRunning);
        }
    }

    private static void Rehearse()
    {
        TomlParser.Parse(new SourceText("", "[a.b]\nc = { d = [1, 0.5], e = 'f' } # g\n", ""), new Problems());
        _ = Sha256.Of([]);
        WriteAndReadPart(WriteManifest());
    }

    private static Manifest WriteManifest()
    {
        ResultColumn[] columns =
        [
            new("row", ColumnRole.Row, ColumnKind.Integer),
            new("output", ColumnRole.Output, ColumnKind.Number),
            new("status", ColumnRole.Status, ColumnKind.Label, ["ok"]),
        ];
        var manifest = new Manifest(
            Program: "", Format: 0, Version: "", Hash: "", Numerics: "", Title: null, Rows, PartRows: Rows,
            Shape: new([], null, null, []), columns, SeriesColumns: [], Events: [],
            Plots: [new PlotSettings { Name = "" }], Sweep: new Dictionary<string, string>());
        JsonSerializer.Serialize(manifest, JsonOut.Default.Manifest);
        return manifest;
    }

    private static void WriteAndReadPart(Manifest manifest)
    {
        var batch = new ColumnBatch(manifest.Columns);
        ((IntegerBuffer)batch.Buffers[0]).Extend(Rows).Fill(0);
        ((DoubleBuffer)batch.Buffers[1]).Extend(Rows).Clear();
        ((DoubleBuffer)batch.Buffers[2]).Extend(Rows).Clear();

        var file = new MemoryStream();
        using var writer = new ParquetTableWriter(file, manifest.Columns);
        writer.Drain(batch);
        Part part = manifest.Parts().First();
        writer.Finish(PartStamp.OfPart(manifest, manifest.Numerics, TableKind.Results, part, Tally.Empty(manifest)));
        _ = new ParquetTableReader(file).AppendGroups(batch).Count();
    }
}
