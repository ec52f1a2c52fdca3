using System.Buffers;
using Parquet;
using Parquet.Schema;

namespace HpcSweep.Storage;

/// <summary>Reads a file of <see cref="ParquetTableWriter"/>, a row group at a time.</summary>
internal sealed class ParquetTableReader
{
    private readonly Stream stream;
    private readonly ParquetOptions options = new() { UseDateOnlyTypeForDates = true };
    private readonly FooterIndex footer;
    private readonly object description;
    private readonly Dictionary<string, DataField> fields;

    public ParquetTableReader(Stream stream)
    {
        this.stream = stream;
        footer = FooterIndex.OfFile(stream);
        BufferedStream schema = BufferedFrom(footer.SchemaElements[0]);
        description = ParquetInternals.NewFooter(new Parquet.Meta.FileMetaData
        {
            Schema = [.. footer.SchemaElements.Select(_ => ParquetInternals.ReadSchemaElement(schema))],
        });
        fields = ParquetInternals.CreateModelSchema(description, options).GetDataFields()
            .ToDictionary(field => field.Name);
    }

    public IReadOnlyDictionary<string, string> Metadata => footer.Metadata;

    public int GroupCount => footer.RowGroups.Count;

    /// <summary>Adds each row group in turn to the end of the batch, and yields the batch.</summary>
    public IEnumerable<ColumnBatch> AppendGroups(ColumnBatch batch)
    {
        for (int group = 0; group < GroupCount; group++)
        {
            AppendGroup(group, batch);
            yield return batch;
        }
    }

    public void AppendGroup(int index, ColumnBatch batch)
    {
        ParquetRowGroupReader group = OpenGroup(index);
        foreach (ColumnBuffer buffer in batch.Buffers)
        {
            Append(group, fields[buffer.Column.Name], buffer);
        }
    }

    /// <summary>The greatest value of a column of integers in each row group, from the footer alone.</summary>
    public long[] Greatest(string column) =>
        [.. Enumerable.Range(0, GroupCount).Select(i => (long)OpenGroup(i).GetStatistics(fields[column])!.MaxValue!)];

    private ParquetRowGroupReader OpenGroup(int index) => ParquetInternals.NewGroupReader(
        ParquetInternals.ReadRowGroup(BufferedFrom(footer.RowGroups[index])), description, stream, options);

    private BufferedStream BufferedFrom(long position)
    {
        stream.Position = position;
        return new BufferedStream(stream);
    }

    private static void Append(ParquetRowGroupReader group, DataField field, ColumnBuffer buffer)
    {
        switch (buffer)
        {
            case IntegerBuffer integers:
                Append(group, field, integers, null, (long value) => value);
                break;
            case TextBuffer texts:
                Append(group, field, texts, null, (ReadOnlyMemory<char> text) => text.ToString());
                break;
            case DoubleBuffer { Column.Kind: ColumnKind.Label } labels:
                var indices = labels.Column.Labels!.Index()
                    .ToDictionary(label => label.Item, label => label.Index)
                    .GetAlternateLookup<ReadOnlySpan<char>>();
                Append(group, field, labels, double.NaN, (ReadOnlyMemory<char> text) => indices[text.Span]);
                break;
            case DoubleBuffer { Column.Kind: ColumnKind.Boolean } booleans:
                Append(group, field, booleans, double.NaN, (bool truth) => truth ? 1 : 0);
                break;
            case DoubleBuffer { Column.Kind: ColumnKind.Date } dates:
                Append(group, field, dates, double.NaN, (DateOnly date) => date.DayNumber);
                break;
            case DoubleBuffer numbers:
                Append(group, field, numbers, double.NaN, (double number) => number);
                break;
        }
    }

    private static void Append<TStored, TCell>(
        ParquetRowGroupReader group,
        DataField field,
        ColumnBuffer<TCell> buffer,
        TCell missing,
        Func<TStored, TCell> load)
        where TStored : struct
    {
        int rows = (int)group.RowCount;
        TStored[] values = ArrayPool<TStored>.Shared.Rent(rows);
        int[] levels = ArrayPool<int>.Shared.Rent(rows);
        group.ReadRawAsync(field, values.AsMemory(0, rows), levels.AsMemory(0, rows), null)
            .AsTask().GetAwaiter().GetResult();

        Span<TCell> cells = buffer.Extend(rows);
        int next = 0;
        for (int i = 0; i < rows; i++)
        {
            cells[i] = levels[i] == 0 ? missing : load(values[next++]);
        }

        ArrayPool<TStored>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(levels);
    }
}
