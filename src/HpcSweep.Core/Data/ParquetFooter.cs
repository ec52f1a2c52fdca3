using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace HpcSweep.Data;

/// <summary>
/// Parses a Parquet file's footer and page headers with Parquet.Net's own parser, which is internal. It would spin for
/// ever if a damaged file led it past the end, so it reads from a stream that throws there.
/// </summary>
internal static class ParquetFooter
{
    private const string ProtocolReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    /// <summary>Throws if the footer cannot be parsed.</summary>
    public static FileMetaData Read(Stream file)
    {
        // The file ends with the footer, its length, and four letters.
        Span<byte> tail = stackalloc byte[8];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail);

        file.Seek(-tail.Length - length, SeekOrigin.End);
        var footer = new byte[length];
        file.ReadExactly(footer);
        return Parse(() => Read((FileMetaData?)null, CreateProtocolReader(new StrictStream(new MemoryStream(footer)))));
    }

    public static PageHeader ReadPageHeader(Stream file) =>
        Parse(() => Read((PageHeader?)null, CreateProtocolReader(new StrictStream(file))));

    // These are small, so only a damaged length can ask for more memory than there is.
    private static T Parse<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException)
        {
            throw new InvalidDataException("A length in the metadata is absurd.");
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ProtocolReader)]
    private static extern object CreateProtocolReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern FileMetaData Read(FileMetaData? owner, [UnsafeAccessorType(ProtocolReader)] object reader);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern PageHeader Read(PageHeader? owner, [UnsafeAccessorType(ProtocolReader)] object reader);
}
