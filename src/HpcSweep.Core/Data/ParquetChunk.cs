using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;
using Snappier;
using Encoding = Parquet.Meta.Encoding;

namespace HpcSweep.Data;

/// <summary>One column of one row group. It holds a page at a time, and unpacks only those asked for.</summary>
internal sealed class ParquetChunk(Stream file, ColumnMetaData chunk, SchemaElement column)
{
    private const int MaxPageValues = 1 << 26;

    private long nextPage = chunk.DictionaryPageOffset is > 0 and long first && first < chunk.DataPageOffset
        ? first
        : chunk.DataPageOffset;

    private Func<int, StoredValue> dictionary = None;
    private Func<int, StoredValue> values = None;

    // For each row of the page, 1 more than the index of its value, or 0 for null. Empty if none can be null.
    private long[] slots = [];
    private long pageStart;
    private long pageEnd;

    private bool IsOptional => column.RepetitionType == FieldRepetitionType.OPTIONAL;

    public static bool CanUnpack(CompressionCodec codec) => Enum.IsDefined(codec) && codec != CompressionCodec.LZO;

    /// <summary>Null for a null. No row may come before the one last asked for.</summary>
    public StoredValue? ValueAt(long row)
    {
        while (row >= pageEnd)
        {
            ReadPage(row);
        }

        long slot = IsOptional ? slots[row - pageStart] : row - pageStart + 1;
        return slot == 0 ? null : values((int)slot - 1);
    }

    private static StoredValue None(int index) => throw new InvalidDataException("The value is not in its page.");

    private void ReadPage(long wantedRow)
    {
        file.Position = nextPage;
        PageHeader page = ParquetFooter.ReadPageHeader(file);
        nextPage = file.Position + page.CompressedPageSize;
        int rows = page.DataPageHeader?.NumValues ?? page.DataPageHeaderV2?.NumValues ?? 0;
        bool fits = page.CompressedPageSize >= 0 && nextPage <= file.Length
            && rows >= 0 && rows <= chunk.NumValues - pageEnd;
        if (!fits || !HasHeaderOfItsType(page))
        {
            throw new InvalidDataException("The page does not fit its column.");
        }

        (pageStart, pageEnd) = (pageEnd, pageEnd + rows);
        if (Math.Max(rows, page.DictionaryPageHeader?.NumValues ?? 0) > MaxPageValues)
        {
            throw new NotSupportedException($"a page of more than {MaxPageValues:N0} values");
        }

        if (page.DictionaryPageHeader is { } words)
        {
            var content = new ParquetDecoder(Unpack(Read(page.CompressedPageSize), page.UncompressedPageSize));
            dictionary = content.ReadValues(words.NumValues, Encoding.PLAIN, column, None);
        }
        else if (wantedRow < pageEnd && page.DataPageHeader is { } header)
        {
            var content = new ParquetDecoder(Unpack(Read(page.CompressedPageSize), page.UncompressedPageSize));
            slots = !IsOptional ? []
                : header.DefinitionLevelEncoding == Encoding.RLE ? content.ReadFlags(rows)
                : throw new NotSupportedException($"the encoding {header.DefinitionLevelEncoding}");
            values = content.ReadValues(NumberSlots(rows), header.Encoding, column, dictionary);
        }
        else if (wantedRow < pageEnd)
        {
            ReadVersion2(page, page.DataPageHeaderV2!);
        }
    }

    // Passing over a page that lacks it would run on into the values of the next column.
    private static bool HasHeaderOfItsType(PageHeader page) => page.Type switch
    {
        PageType.DATA_PAGE => page.DataPageHeader is not null,
        PageType.DATA_PAGE_V2 => page.DataPageHeaderV2 is not null,
        PageType.DICTIONARY_PAGE => page.DictionaryPageHeader is not null,
        _ => page.Type == PageType.INDEX_PAGE,
    };

    // Here the levels, which mark the nulls, stand before the part that is compressed.
    private void ReadVersion2(PageHeader page, DataPageHeaderV2 header)
    {
        ReadOnlyMemory<byte> bytes = Read(page.CompressedPageSize).AsMemory(header.RepetitionLevelsByteLength);
        int levels = header.DefinitionLevelsByteLength;
        slots = IsOptional ? new ParquetDecoder(bytes).ReadFlags(header.NumValues, levels) : [];

        int size = page.UncompressedPageSize - header.RepetitionLevelsByteLength - levels;
        ReadOnlyMemory<byte> rest = bytes[levels..];
        var content = new ParquetDecoder(header.IsCompressed == false ? rest : Unpack(rest, size));
        values = content.ReadValues(NumberSlots(header.NumValues), header.Encoding, column, dictionary);
    }

    /// <summary>Turns the flags of the rows into slots, and gives the number of values.</summary>
    private int NumberSlots(int rows)
    {
        int count = 0;
        for (int row = 0; row < slots.Length; row++)
        {
            slots[row] = slots[row] == 0 ? 0 : ++count;
        }

        return IsOptional ? count : rows;
    }

    private byte[] Read(int length)
    {
        var bytes = new byte[length];
        file.ReadExactly(bytes);
        return bytes;
    }

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed, int size)
    {
        if (chunk.Codec == CompressionCodec.UNCOMPRESSED || size == 0)
        {
            return size == 0 ? default : packed;
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>(size);
        int length = chunk.Codec switch
        {
            CompressionCodec.SNAPPY => Snappy.Decompress(packed.Span, bytes),
            CompressionCodec.ZSTD => UnpackZstd(packed.Span, bytes),
            CompressionCodec.GZIP => UnpackGzip(packed, bytes),
            CompressionCodec.BROTLI => BrotliDecoder.TryDecompress(packed.Span, bytes, out int written) ? written : -1,
            _ => LZ4Codec.Decode(packed.Span, bytes),
        };
        return length == size ? bytes
            : chunk.Codec == CompressionCodec.LZ4 ? throw new NotSupportedException("Hadoop's LZ4 compression")
            : throw new InvalidDataException("The page is not of the size that it declares.");
    }

    private static int UnpackZstd(ReadOnlySpan<byte> packed, byte[] bytes)
    {
        using var zstd = new ZstdSharp.Decompressor();
        return zstd.Unwrap(packed, bytes.AsSpan());
    }

    private static int UnpackGzip(ReadOnlyMemory<byte> packed, byte[] bytes)
    {
        using var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        return gzip.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
    }
}
