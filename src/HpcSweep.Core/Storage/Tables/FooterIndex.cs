using System.Buffers.Binary;
using System.Text;

namespace HpcSweep.Storage;

/// <summary>
/// Where things lie in the footer of a Parquet file that we wrote. The footer describes every column of every row
/// group, so as objects it can take more memory than the rows do. This walks its bytes, which are in Thrift's compact
/// encoding, and keeps only the positions and the metadata.
/// </summary>
internal sealed class FooterIndex
{
    private const int SchemaField = 2;
    private const int RowGroupsField = 4;
    private const int MetadataField = 5;
    private const int LongList = 15;

    private readonly Stream stream;

    /// <param name="stream">A stream that stands at the start of a footer.</param>
    public FooterIndex(Stream stream)
    {
        this.stream = stream;
        for (int field = 0; ReadField(ref field) is var type and not ThriftType.Stop;)
        {
            switch (field)
            {
                case SchemaField:
                    SchemaElements = IndexList();
                    break;
                case RowGroupsField:
                    RowGroupList = stream.Position;
                    RowGroups = IndexList();
                    break;
                case MetadataField:
                    ReadMetadata();
                    break;
                default:
                    Skip(type);
                    break;
            }
        }
    }

    private enum ThriftType
    {
        Stop = 0,
        True = 1,
        False = 2,
        Byte = 3,
        Int16 = 4,
        Int32 = 5,
        Int64 = 6,
        Binary = 8,
        List = 9,
        Struct = 12,
    }

    /// <summary>The position of each element of the schema.</summary>
    public IReadOnlyList<long> SchemaElements { get; } = [];

    /// <summary>The position of the header of the list of row groups.</summary>
    public long RowGroupList { get; }

    /// <summary>The position of each row group's description.</summary>
    public IReadOnlyList<long> RowGroups { get; } = [];

    public Dictionary<string, string> Metadata { get; } = [];

    public static FooterIndex OfFile(Stream file)
    {
        // The file ends with the footer, its length, and four letters.
        Span<byte> tail = stackalloc byte[8];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        file.Seek(-tail.Length - BinaryPrimitives.ReadUInt32LittleEndian(tail), SeekOrigin.End);
        return new FooterIndex(new BufferedStream(file));
    }

    /// <summary>Writes the header of a list of row groups.</summary>
    public static void WriteListHeader(BinaryWriter writer, int count)
    {
        writer.Write((byte)((Math.Min(count, LongList) << 4) | (int)ThriftType.Struct));
        if (count >= LongList)
        {
            writer.Write7BitEncodedInt(count);
        }
    }

    private List<long> IndexList()
    {
        List<long> positions = [];
        (long count, ThriftType type) = ReadListHeader();
        for (; count > 0; count--)
        {
            positions.Add(stream.Position);
            Skip(type);
        }

        return positions;
    }

    private void ReadMetadata()
    {
        for (long count = ReadListHeader().Count; count > 0; count--)
        {
            List<string> keyAndValue = [];
            for (int field = 0; ReadField(ref field) != ThriftType.Stop;)
            {
                var text = new byte[ReadNumber()];
                stream.ReadExactly(text);
                keyAndValue.Add(Encoding.UTF8.GetString(text));
            }

            Metadata[keyAndValue[0]] = keyAndValue.ElementAtOrDefault(1) ?? "";
        }
    }

    private void Skip(ThriftType type)
    {
        switch (type)
        {
            case ThriftType.True or ThriftType.False:
                break;
            case ThriftType.Byte:
                ReadByte();
                break;
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                ReadNumber();
                break;
            case ThriftType.Binary:
                for (long length = ReadNumber(); length > 0; length--)
                {
                    ReadByte();
                }

                break;
            case ThriftType.List:
                for ((long count, ThriftType element) = ReadListHeader(); count > 0; count--)
                {
                    Skip(element);
                }

                break;
            case ThriftType.Struct:
                for (int field = 0; ReadField(ref field) is var member and not ThriftType.Stop;)
                {
                    Skip(member);
                }

                break;
            default:
                throw new IOException("a Parquet footer is damaged");
        }
    }

    // The high half of the byte is the step from the last field's number. If it is zero, twice the number follows.
    private ThriftType ReadField(ref int field)
    {
        int header = ReadByte();
        if (header != 0)
        {
            field = header >> 4 != 0 ? field + (header >> 4) : (int)(ReadNumber() / 2);
        }

        return (ThriftType)(header & 15);
    }

    private (long Count, ThriftType Element) ReadListHeader()
    {
        int header = ReadByte();
        return (header >> 4 == LongList ? ReadNumber() : header >> 4, (ThriftType)(header & 15));
    }

    private long ReadNumber()
    {
        long number = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = ReadByte();
            number |= (long)(next & 0x7F) << shift;
        }

        return number;
    }

    private int ReadByte() =>
        stream.ReadByte() is >= 0 and var next ? next : throw new IOException("a Parquet footer is cut short");
}
