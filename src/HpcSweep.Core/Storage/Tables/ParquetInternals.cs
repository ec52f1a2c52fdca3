using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace HpcSweep.Storage;

/// <summary>
/// The internal members of Parquet.Net that read and write one header or description at a time. Its public reader and
/// writer hold the descriptions of all row groups, so their memory grows with the rows.
/// </summary>
internal static class ParquetInternals
{
    private const string Decoder = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";
    private const string Encoder = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    public static SchemaElement ReadSchemaElement(Stream stream) => Read((SchemaElement?)null, NewDecoder(stream));

    public static RowGroup ReadRowGroup(Stream stream) => Read((RowGroup?)null, NewDecoder(stream));

    public static void Write(PageHeader page, Stream stream) => Write(page, NewEncoder(stream));

    public static void Write(RowGroup group, Stream stream) => Write(group, NewEncoder(stream));

    public static void Write(FileMetaData file, Stream stream) => Write(file, NewEncoder(stream));

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Decoder)]
    private static extern object NewDecoder(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Encoder)]
    private static extern object NewEncoder(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern SchemaElement Read(SchemaElement? owner, [UnsafeAccessorType(Decoder)] object decoder);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod)]
    private static extern RowGroup Read(RowGroup? owner, [UnsafeAccessorType(Decoder)] object decoder);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(PageHeader page, [UnsafeAccessorType(Encoder)] object encoder);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(RowGroup group, [UnsafeAccessorType(Encoder)] object encoder);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void Write(FileMetaData file, [UnsafeAccessorType(Encoder)] object encoder);
}
