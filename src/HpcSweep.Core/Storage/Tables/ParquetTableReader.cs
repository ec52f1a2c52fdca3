using HpcSweep.Data;
using Parquet.Meta;

namespace HpcSweep.Storage;

/// <summary>Reads a file of <see cref="ParquetTableWriter"/>, a row group at a time.</summary>
internal sealed class ParquetTableReader
{
    private readonly Stream stream;
    private readonly FooterIndex footer;
    private readonly List<SchemaElement> columns = [];
    private readonly Dictionary<string, int> positions = [];

    public ParquetTableReader(Stream stream)
    {
        this.stream = stream;
        footer = FooterIndex.OfFile(stream);

        // The first element is the root, and the others are its columns.
        BufferedStream schema = BufferedFrom(footer.SchemaElements[1]);
        while (columns.Count < footer.SchemaElements.Count - 1)
        {
            columns.Add(ParquetInternals.ReadSchemaElement(schema));
            positions[columns[^1].Name] = columns.Count - 1;
        }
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
        RowGroup group = ReadGroup(index);
        foreach (ColumnBuffer buffer in batch.Buffers)
        {
            int position = positions[buffer.Column.Name];
            var chunk = new ParquetChunk(stream, group.Columns[position].MetaData!, columns[position]);
            Append(chunk, (int)group.NumRows, buffer);
        }
    }

    /// <summary>The greatest value of a column of integers in each row group, from the footer alone.</summary>
    public long[] Greatest(string column) => [.. Enumerable.Range(0, GroupCount).Select(index =>
        BitConverter.ToInt64(ReadGroup(index).Columns[positions[column]].MetaData!.Statistics!.MaxValue))];

    private static void Append(ParquetChunk chunk, int rows, ColumnBuffer buffer)
    {
        switch (buffer)
        {
            case IntegerBuffer integers:
                Fill(integers.Extend(rows), chunk, null, value => value.Bits);
                break;
            case TextBuffer texts:
                Fill(texts.Extend(rows), chunk, null, TextOf);
                break;
            case DoubleBuffer numbers:
                Fill(numbers.Extend(rows), chunk, double.NaN, NumbersOf(buffer.Column));
                break;
        }
    }

    private static void Fill<T>(Span<T> cells, ParquetChunk chunk, T missing, Func<StoredValue, T> load)
    {
        for (int row = 0; row < cells.Length; row++)
        {
            cells[row] = chunk.ValueAt(row) is { } value ? load(value) : missing;
        }
    }

    private static Func<StoredValue, double> NumbersOf(ResultColumn column) => column.Kind switch
    {
        ColumnKind.Label => IndicesOf(column.Labels!),
        ColumnKind.Boolean => value => value.Bits,
        ColumnKind.Date => value => value.Bits + ColumnPages.EpochDay,
        _ => value => BitConverter.Int64BitsToDouble(value.Bits),
    };

    // Neighbouring rows mostly have the same label.
    private static Func<StoredValue, double> IndicesOf(IReadOnlyList<string> labels)
    {
        var indices = new Dictionary<string, int>();
        foreach (string label in labels)
        {
            indices.Add(label, indices.Count);
        }

        (ReadOnlyMemory<byte> last, int index) = (default, -1);
        return value =>
        {
            index = index >= 0 && value.Bytes.Equals(last) ? index : indices[TextOf(value)];
            last = value.Bytes;
            return index;
        };
    }

    private static string TextOf(StoredValue value) => System.Text.Encoding.UTF8.GetString(value.Bytes.Span);

    private RowGroup ReadGroup(int index) => ParquetInternals.ReadRowGroup(BufferedFrom(footer.RowGroups[index]));

    private BufferedStream BufferedFrom(long position)
    {
        stream.Position = position;
        return new BufferedStream(stream);
    }
}
