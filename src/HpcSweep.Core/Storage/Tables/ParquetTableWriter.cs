using System.Collections.Concurrent;
using Parquet.Meta;
using Snappier;
using PhysicalType = Parquet.Meta.Type;

namespace HpcSweep.Storage;

/// <summary>
/// Writes batches of columns as the row groups of one Parquet file. Parquet.Net only encodes the headers and the
/// footer: its pages cost more than a short run of a model.
/// </summary>
internal sealed class ParquetTableWriter : IDisposable
{
    private const int MaxGroupRows = 1 << 15;
    private const int MinGroupRows = 1 << 8;
    private const int MaxGroupValues = 1 << 20;

    // Computed numbers hardly compress, and trying takes long. So a column is judged by its first bytes.
    private const int FewestBytesToCompress = 1 << 12;
    private const int SampleBytes = 1 << 15;
    private const double WorthwhileRatio = 2.0 / 3;

    // A run writes many files, and would otherwise leave each one's buffers to the garbage collector.
    private static readonly ConcurrentBag<Workspace> SpareWorkspaces = [];

    private readonly Stream stream;
    private readonly FooterWriter footer;

    public ParquetTableWriter(Stream stream, IReadOnlyList<ResultColumn> columns)
    {
        this.stream = stream;
        var root = new SchemaElement { Name = "root", NumChildren = columns.Count };
        footer = new FooterWriter(new FileMetaData { Version = 1, Schema = [root, .. columns.Select(Describe)] });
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

        Workspace workspace = SpareWorkspaces.TryTake(out Workspace? spare) ? spare : new Workspace();
        var group = new RowGroup { NumRows = batch.Count };
        foreach (ColumnBuffer buffer in batch.Buffers)
        {
            long start = stream.Position;
            ColumnMetaData chunk = WriteChunk(buffer, workspace);
            group.Columns.Add(new ColumnChunk { FileOffset = start, MetaData = chunk });
            group.TotalByteSize += chunk.TotalUncompressedSize;
        }

        SpareWorkspaces.Add(workspace);
        footer.Add(group);
        batch.Clear();
    }

    /// <summary>Writes the footer. A file that failed gets none, so that it cannot pass for a whole one.</summary>
    public void Finish(IReadOnlyDictionary<string, string> metadata) => footer.WriteTo(stream, metadata);

    public void Dispose() => footer.Dispose();

    private static SchemaElement Describe(ResultColumn column)
    {
        SchemaElement element = column.Kind switch
        {
            ColumnKind.Number => new() { Type = PhysicalType.DOUBLE },
            ColumnKind.Boolean => new() { Type = PhysicalType.BOOLEAN },
            ColumnKind.Integer => Annotated(
                PhysicalType.INT64, ConvertedType.INT_64, new() { INTEGER = new() { BitWidth = 64, IsSigned = true } }),
            ColumnKind.Date => Annotated(PhysicalType.INT32, ConvertedType.DATE, new() { DATE = new() }),
            _ => Annotated(PhysicalType.BYTE_ARRAY, ConvertedType.UTF8, new() { STRING = new() }),
        };
        (element.Name, element.RepetitionType) = (column.Name, FieldRepetitionType.OPTIONAL);
        return element;
    }

    private static SchemaElement Annotated(PhysicalType type, ConvertedType older, LogicalType newer) =>
        new() { Type = type, ConvertedType = older, LogicalType = newer };

    private ColumnMetaData WriteChunk(ColumnBuffer buffer, Workspace workspace)
    {
        ColumnPages pages = workspace.Pages;
        pages.Encode(buffer);
        Encoding encoding = ColumnPages.EncodingOf(buffer.Column);
        var chunk = new ColumnMetaData
        {
            Type = Describe(buffer.Column).Type!.Value,
            Encodings = [encoding, Encoding.RLE],
            PathInSchema = [buffer.Column.Name],
            Codec = workspace.Compresses(pages.Data.Bytes) ? CompressionCodec.SNAPPY : CompressionCodec.UNCOMPRESSED,
            NumValues = buffer.Count,
            Statistics = pages.Statistics,
        };

        if (encoding == Encoding.PLAIN_DICTIONARY)
        {
            chunk.DictionaryPageOffset = stream.Position;
            var words = new DictionaryPageHeader { NumValues = pages.DictionarySize, Encoding = encoding };
            var dictionary = new PageHeader { Type = PageType.DICTIONARY_PAGE, DictionaryPageHeader = words };
            WritePage(chunk, dictionary, pages.Dictionary.Bytes, workspace);
        }

        chunk.DataPageOffset = stream.Position;
        var data = new DataPageHeader
        {
            NumValues = buffer.Count,
            Encoding = encoding,
            DefinitionLevelEncoding = Encoding.RLE,
            RepetitionLevelEncoding = Encoding.RLE,
        };
        var page = new PageHeader { Type = PageType.DATA_PAGE, DataPageHeader = data };
        WritePage(chunk, page, pages.Data.Bytes, workspace);
        return chunk;
    }

    private void WritePage(ColumnMetaData chunk, PageHeader page, ReadOnlySpan<byte> content, Workspace workspace)
    {
        ReadOnlySpan<byte> stored = chunk.Codec == CompressionCodec.SNAPPY ? workspace.Compress(content) : content;
        (page.UncompressedPageSize, page.CompressedPageSize) = (content.Length, stored.Length);
        MemoryStream whole = workspace.WholePage;
        whole.SetLength(0);
        ParquetInternals.Write(page, whole);
        chunk.TotalUncompressedSize += whole.Length + content.Length;
        whole.Write(stored);
        chunk.TotalCompressedSize += whole.Length;
        whole.WriteTo(stream);
    }

    private sealed class Workspace
    {
        private byte[] compressed = [];

        public ColumnPages Pages { get; } = new();

        public MemoryStream WholePage { get; } = new();

        public bool Compresses(ReadOnlySpan<byte> content)
        {
            ReadOnlySpan<byte> sample = content[..Math.Min(content.Length, SampleBytes)];
            return sample.Length >= FewestBytesToCompress && Compress(sample).Length <= WorthwhileRatio * sample.Length;
        }

        public ReadOnlySpan<byte> Compress(ReadOnlySpan<byte> content)
        {
            int most = Snappy.GetMaxCompressedLength(content.Length);
            compressed = compressed.Length < most ? new byte[most] : compressed;
            return compressed.AsSpan(0, Snappy.Compress(content, compressed));
        }
    }
}
