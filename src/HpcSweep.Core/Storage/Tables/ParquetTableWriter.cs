using System.Buffers;
using System.IO.Compression;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace HpcSweep.Storage;

/// <summary>Writes batches of columns as the row groups of one Parquet file.</summary>
internal sealed class ParquetTableWriter : IDisposable
{
    private const int MaxGroupRows = 1 << 15;
    private const int MinGroupRows = 1 << 8;
    private const int MaxGroupValues = 1 << 20;

    private readonly DataField[] fields;
    private readonly Stream stream;
    private readonly ParquetOptions options;
    private readonly object description;
    private readonly FooterWriter footer;

    public ParquetTableWriter(Stream stream, IReadOnlyList<ResultColumn> columns)
    {
        fields = [.. columns.Select(FieldOf)];
        this.stream = stream;
        options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Snappy,
            CompressionLevel = CompressionLevel.Fastest,
        };
        foreach ((DataField field, ResultColumn column) in fields.Zip(columns))
        {
            options.ColumnEncodingHints[field.Path.ToString()] = column switch
            {
                { Role: ColumnRole.Row } => EncodingHint.DeltaBinaryPacked,
                { Kind: ColumnKind.Label } => EncodingHint.Dictionary,
                _ => EncodingHint.Default,
            };
        }

        Parquet.Meta.FileMetaData file = ParquetInternals.Describe(new ParquetSchema(fields), options);
        description = ParquetInternals.NewFooter(file);
        footer = new FooterWriter(file);
        stream.Write(FooterWriter.Magic);
    }

    /// <summary>The rows of a group: enough for readers to be fast, and few enough to keep memory small.</summary>
    public static int GroupRows(int columnCount) =>
        Math.Clamp(MaxGroupValues / columnCount, MinGroupRows, MaxGroupRows);

    /// <summary>Writes the batch as one row group, and empties it.</summary>
    public void Drain(ColumnBatch batch)
    {
        if (batch.Count == 0)
        {
            return;
        }

        using (ParquetRowGroupWriter group = ParquetInternals.NewGroupWriter(stream, description, options))
        {
            for (int i = 0; i < fields.Length; i++)
            {
                Write(group, fields[i], batch.Buffers[i]);
            }
        }

        footer.StoreGroup();
        batch.Clear();
    }

    /// <summary>Writes the footer. A file that failed gets none, so that it cannot pass for a whole one.</summary>
    public void Finish(IReadOnlyDictionary<string, string> metadata) => footer.WriteTo(stream, metadata);

    public void Dispose() => footer.Dispose();

    private static DataField FieldOf(ResultColumn column)
    {
        Type type = column.Kind switch
        {
            ColumnKind.Number => typeof(double),
            ColumnKind.Integer => typeof(long),
            ColumnKind.Boolean => typeof(bool),
            ColumnKind.Date => typeof(DateOnly),
            _ => typeof(string),
        };
        return new DataField(column.Name, type, isNullable: true, isArray: false);
    }

    private static void Write(ParquetRowGroupWriter group, DataField field, ColumnBuffer buffer)
    {
        switch (buffer)
        {
            case IntegerBuffer integers:
                Write<long?, long, Integers>(group, field, integers.Values, default);
                break;
            case TextBuffer or { Column.Kind: ColumnKind.Label } when HasSurrogates(buffer):
                WriteAsBytes(group, buffer);
                break;
            case TextBuffer texts:
                Write<string?, ReadOnlyMemory<char>, Texts>(group, field, texts.Values, default);
                break;
            case { Column.Kind: ColumnKind.Label }:
                var labels = new Labels([.. buffer.Column.Labels!]);
                Write<double, ReadOnlyMemory<char>, Labels>(group, field, buffer.AsNumbers(), labels);
                break;
            case { Column.Kind: ColumnKind.Boolean }:
                Write<double, bool, Booleans>(group, field, buffer.AsNumbers(), default);
                break;
            case { Column.Kind: ColumnKind.Date }:
                Write<double, DateOnly, Dates>(group, field, buffer.AsNumbers(), default);
                break;
            default:
                Write<double, double, Numbers>(group, field, buffer.AsNumbers(), default);
                break;
        }
    }

    private static bool HasSurrogates(ColumnBuffer buffer)
    {
        foreach (string? text in buffer is TextBuffer texts ? texts.Values : [.. buffer.Column.Labels!])
        {
            if (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
            {
                return true;
            }
        }

        return false;
    }

    // Parquet.Net finds the least and greatest text in UTF-16 order, and readers skip groups by byte order. The two
    // differ only for characters that take a surrogate pair. Given bytes, it records neither.
    private static void WriteAsBytes(ParquetRowGroupWriter group, ColumnBuffer buffer)
    {
        var field = new DataField(buffer.Column.Name, typeof(byte[]), isNullable: true, isArray: false);
        string?[] texts = [.. Enumerable.Range(0, buffer.Count).Select(buffer.TextAt)];
        Write<string?, ReadOnlyMemory<byte>, Utf8Texts>(group, new ParquetSchema(field).DataFields[0], texts, default);
    }

    // Parquet stores the values that are not null, and for each row a level: 1 if it has one, 0 if not.
    private static void Write<TCell, TStored, TEncoding>(
        ParquetRowGroupWriter group, DataField field, ReadOnlySpan<TCell> cells, TEncoding encoding)
        where TStored : struct
        where TEncoding : struct, IEncoding<TCell, TStored>
    {
        TStored[] values = ArrayPool<TStored>.Shared.Rent(cells.Length);
        int[] levels = ArrayPool<int>.Shared.Rent(cells.Length);
        int count = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            bool isNull = encoding.IsNull(cells[i]);
            levels[i] = isNull ? 0 : 1;
            if (!isNull)
            {
                values[count++] = encoding.Store(cells[i]);
            }
        }

        group.WriteAllPartsAsync<TStored>(
            field, values.AsMemory(0, count), levels.AsMemory(0, cells.Length), null, CancellationToken.None).Finish();
        ArrayPool<TStored>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(levels);
    }

    // These are structs so that the loop above is compiled for each, with no call for a value.
    private interface IEncoding<TCell, TStored>
    {
        bool IsNull(TCell cell);

        TStored Store(TCell cell);
    }

    private readonly struct Numbers : IEncoding<double, double>
    {
        public bool IsNull(double cell) => double.IsNaN(cell);

        public double Store(double cell) => cell;
    }

    private readonly struct Booleans : IEncoding<double, bool>
    {
        public bool IsNull(double cell) => double.IsNaN(cell);

        public bool Store(double cell) => cell != 0;
    }

    private readonly struct Dates : IEncoding<double, DateOnly>
    {
        public bool IsNull(double cell) => double.IsNaN(cell);

        public DateOnly Store(double cell) => DateOnly.FromDayNumber((int)cell);
    }

    private readonly struct Labels(string[] labels) : IEncoding<double, ReadOnlyMemory<char>>
    {
        public bool IsNull(double cell) => double.IsNaN(cell);

        public ReadOnlyMemory<char> Store(double cell) => labels[(int)cell].AsMemory();
    }

    private readonly struct Integers : IEncoding<long?, long>
    {
        public bool IsNull(long? cell) => cell is null;

        public long Store(long? cell) => cell.GetValueOrDefault();
    }

    private readonly struct Texts : IEncoding<string?, ReadOnlyMemory<char>>
    {
        public bool IsNull(string? cell) => cell is null;

        public ReadOnlyMemory<char> Store(string? cell) => cell.AsMemory();
    }

    private readonly struct Utf8Texts : IEncoding<string?, ReadOnlyMemory<byte>>
    {
        public bool IsNull(string? cell) => cell is null;

        public ReadOnlyMemory<byte> Store(string? cell) => Encoding.UTF8.GetBytes(cell!);
    }
}
