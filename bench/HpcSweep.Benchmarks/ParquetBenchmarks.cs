using BenchmarkDotNet.Attributes;
using HpcSweep.Storage;

namespace HpcSweep.Benchmarks;

/// <summary>The time to encode and compress one row of a map. The file is in memory, so no disk is timed.</summary>
public class ParquetBenchmarks
{
    private const int GroupRows = 1 << 15;
    private const int Groups = 8;
    private const int AxisLength = 201;

    private static readonly ResultColumn[] Columns =
    [
        new("row", ColumnRole.Row, ColumnKind.Integer),
        new("x", ColumnRole.Swept, ColumnKind.Number),
        new("y", ColumnRole.Swept, ColumnKind.Number),
        new("noisy", ColumnRole.Output, ColumnKind.Number),
        new("often_null", ColumnRole.Output, ColumnKind.Number),
        new("status", ColumnRole.Status, ColumnKind.Label, ["ok"]),
    ];

    private readonly long?[] rowNumbers = [.. Enumerable.Range(0, GroupRows).Select(row => (long?)row)];
    private readonly double[][] values =
    [
        Column(row => Math.Floor((double)row / AxisLength) / AxisLength),
        Column(row => (double)(row % AxisLength) / AxisLength),
        Column(row => Math.Sin(row)),
        Column(row => Math.Sqrt(Math.Cos(row))),
        Column(_ => 0),
    ];

    private readonly ColumnBatch batch = new(Columns);
    private readonly byte[] file = new byte[Groups * GroupRows * Columns.Length * sizeof(double)];

    [Benchmark(OperationsPerInvoke = Groups * GroupRows)]
    public void Row()
    {
        using var stream = new MemoryStream(file);
        var writer = new ParquetTableWriter(stream, Columns);
        for (int group = 0; group < Groups; group++)
        {
            FillBatch();
            writer.Drain(batch);
        }

        writer.Finish(new Dictionary<string, string>());
    }

    private static double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, GroupRows).Select(value)];

    private void FillBatch()
    {
        rowNumbers.CopyTo(((IntegerBuffer)batch.Buffers[0]).Extend(GroupRows));
        for (int i = 0; i < values.Length; i++)
        {
            values[i].CopyTo(((DoubleBuffer)batch.Buffers[i + 1]).Extend(GroupRows));
        }
    }
}
