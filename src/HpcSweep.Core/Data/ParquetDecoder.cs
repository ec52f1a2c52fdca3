using System.Buffers.Binary;
using Parquet.Meta;
using Encoding = Parquet.Meta.Encoding;
using PhysicalType = Parquet.Meta.Type;

namespace HpcSweep.Data;

/// <summary>A stored value: the bits of a boolean or a number, or else its bytes.</summary>
internal readonly record struct StoredValue(long Bits, ReadOnlyMemory<byte> Bytes = default);

/// <summary>
/// Decodes the content of one Parquet page, as the format's specification of encodings has it. Parquet.Net's decoders
/// misread run-length booleans and some delta-packed integers, and raise no error. A damaged page throws.
/// </summary>
internal sealed class ParquetDecoder(ReadOnlyMemory<byte> data)
{
    private const int Int96Bytes = 12;

    private int position;

    /// <summary>The values that are not null, by their index. Most are decoded only when asked for.</summary>
    /// <exception cref="NotSupportedException">The encoding is unknown.</exception>
    public Func<int, StoredValue> ReadValues(
        int count, Encoding encoding, SchemaElement column, Func<int, StoredValue> dictionary)
    {
        PhysicalType type = column.Type!.Value;
        return encoding switch
        {
            _ when count == 0 => ByIndex([]),
            Encoding.PLAIN when type == PhysicalType.BOOLEAN =>
                Fill(count, i => new(BitsAt(data.Span[position..], i, 1))),
            Encoding.PLAIN when type == PhysicalType.BYTE_ARRAY => Fill(count, _ => new(0, Take(ReadInt32()))),
            Encoding.PLAIN => SideBySide(Take(checked(count * SizeOf(column))), SizeOf(column), type),
            Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY =>
                ByIndex(ReadRuns(count, ReadByte()), index => dictionary(checked((int)index))),
            Encoding.RLE when type == PhysicalType.BOOLEAN => ByIndex(ReadFlags(count), flag => new(flag)),
            Encoding.DELTA_BINARY_PACKED =>
                ByIndex(ReadDeltas(count), sum => new(type == PhysicalType.INT32 ? (int)sum : sum)),
            Encoding.DELTA_LENGTH_BYTE_ARRAY => ByIndex(ReadByLength(count)),
            Encoding.DELTA_BYTE_ARRAY => ByIndex(ReadByPrefix(count)),
            Encoding.BYTE_STREAM_SPLIT => ReadSplit(count, SizeOf(column), type),
            _ => throw new NotSupportedException($"the encoding {encoding}"),
        };
    }

    /// <summary>Runs of 0 and 1, after their length in bytes unless that is given.</summary>
    public long[] ReadFlags(int count, int? length = null) =>
        new ParquetDecoder(Take(length ?? ReadInt32())).ReadRuns(count, width: 1);

    private static Func<int, StoredValue> ByIndex(StoredValue[] values) => index => values[index];

    private static Func<int, StoredValue> ByIndex(long[] codes, Func<long, StoredValue> meaning) =>
        index => meaning(codes[index]);

    private static Func<int, StoredValue> SideBySide(ReadOnlyMemory<byte> bytes, int size, PhysicalType type) =>
        index => Fixed(bytes.Slice(checked(index * size), size), type);

    private static Func<int, StoredValue> Fill(int count, Func<int, StoredValue> valueAt)
    {
        var values = new StoredValue[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = valueAt(i);
        }

        return ByIndex(values);
    }

    private static int SizeOf(SchemaElement column) => column.Type switch
    {
        PhysicalType.INT32 or PhysicalType.FLOAT => sizeof(int),
        PhysicalType.INT64 or PhysicalType.DOUBLE => sizeof(long),
        PhysicalType.INT96 => Int96Bytes,
        _ => column.TypeLength!.Value,
    };

    private static StoredValue Fixed(ReadOnlyMemory<byte> bytes, PhysicalType type) => type switch
    {
        PhysicalType.INT32 or PhysicalType.FLOAT => new(BinaryPrimitives.ReadInt32LittleEndian(bytes.Span)),
        PhysicalType.INT64 or PhysicalType.DOUBLE => new(BinaryPrimitives.ReadInt64LittleEndian(bytes.Span)),
        _ => new(0, bytes),
    };

    // Packed values lie end to end, from the lowest bit of each byte upward.
    private static long BitsAt(ReadOnlySpan<byte> packed, long index, int width)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(width, 64);
        long first = index * width;
        (int at, int skipped) = (checked((int)(first / 8)), (int)(first % 8));
        if (width + skipped <= 64 && at + sizeof(long) <= packed.Length)
        {
            return LowBits(BinaryPrimitives.ReadInt64LittleEndian(packed[at..]) >>> skipped, width);
        }

        long value = 0;
        for (int filled = -skipped; filled < width && width > 0; filled += 8)
        {
            value |= filled < 0 ? (long)packed[at++] >> skipped : (long)packed[at++] << filled;
        }

        return LowBits(value, width);
    }

    private static long LowBits(long value, int count) => count == 64 ? value : value & ((1L << count) - 1);

    // Each run either repeats one value, or packs some groups of eight.
    private long[] ReadRuns(int count, int width)
    {
        var values = new long[count];
        for (int filled = 0; filled < count && width > 0;)
        {
            long header = ReadVarint();
            bool isPacked = (header & 1) == 1;
            int length = (int)Math.Min(checked((header >>> 1) * (isPacked ? 8 : 1)), count - filled);
            ReadOnlySpan<byte> bytes = Take(checked((int)((((isPacked ? length : 1L) * width) + 7) / 8))).Span;
            long repeated = isPacked ? 0 : BitsAt(bytes, 0, width);
            for (int i = 0; i < length; i++)
            {
                values[filled++] = isPacked ? BitsAt(bytes, i, width) : repeated;
            }
        }

        return values;
    }

    // The sums wrap around. DuckDB gives 32-bit columns wider differences, whose low bits are still right.
    private long[] ReadDeltas(int count)
    {
        long blockSize = ReadVarint();
        int miniBlocks = checked((int)ReadVarint());
        int miniBlockSize = checked((int)(blockSize / miniBlocks));
        if (ReadVarint() < count || miniBlockSize <= 0)
        {
            throw new InvalidDataException("The page has too few values.");
        }

        var values = new long[count];
        values[0] = ReadZigzag();
        for (int filled = 1; filled < count;)
        {
            long least = ReadZigzag();
            ReadOnlySpan<byte> widths = Take(miniBlocks).Span;
            for (int block = 0; block < miniBlocks && filled < count; block++)
            {
                ReadOnlySpan<byte> packed = data.Span[position..];
                for (int i = 0; i < miniBlockSize && filled < count; i++, filled++)
                {
                    values[filled] = values[filled - 1] + least + BitsAt(packed, i, widths[block]);
                }

                position = checked(position + (miniBlockSize * widths[block] / 8));
            }
        }

        return values;
    }

    private StoredValue[] ReadByLength(int count) =>
        Array.ConvertAll(ReadDeltas(count), length => new StoredValue(0, Take((int)length)));

    // Each value starts with some bytes of the one before.
    private StoredValue[] ReadByPrefix(int count)
    {
        long[] shared = ReadDeltas(count);
        StoredValue[] values = ReadByLength(count);
        for (int i = 1; i < count; i++)
        {
            byte[] whole = [.. values[i - 1].Bytes.Span[..(int)shared[i]], .. values[i].Bytes.Span];
            values[i] = new StoredValue(0, whole);
        }

        return values;
    }

    // The first bytes of all values come first, then the second bytes, and so on.
    private Func<int, StoredValue> ReadSplit(int count, int size, PhysicalType type)
    {
        ReadOnlySpan<byte> split = Take(checked(count * size)).Span;
        var joined = new byte[split.Length];
        for (int i = 0; i < split.Length; i++)
        {
            joined[(i % count * size) + (i / count)] = split[i];
        }

        return SideBySide(joined, size, type);
    }

    private ReadOnlyMemory<byte> Take(int length)
    {
        ReadOnlyMemory<byte> bytes = data.Slice(position, length);
        position += length;
        return bytes;
    }

    private byte ReadByte() => data.Span[position++];

    private int ReadInt32() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span);

    private long ReadVarint()
    {
        long value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = ReadByte();
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }
    }

    private long ReadZigzag()
    {
        long value = ReadVarint();
        return (value >>> 1) ^ -(value & 1);
    }
}
