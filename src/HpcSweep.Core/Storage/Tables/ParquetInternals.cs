using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace HpcSweep.Storage;

/// <summary>
/// The internal members of Parquet.Net with which row groups can be read and written one by one. Its public reader and
/// writer hold the descriptions of all of them, so their memory grows with the rows.
/// </summary>
internal static class ParquetInternals
{
    private const string Footer = "Parquet.File.ThriftFooter, Parquet";
    private const string Decoder = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";
    private const string Encoder = "Parquet.Meta.Proto.ThriftCompactProtocolWriter, Parquet";

    public static SchemaElement ReadSchemaElement(Stream stream) => Read((SchemaElement?)null, NewDecoder(stream));

    public static RowGroup ReadRowGroup(Stream stream) => Read((RowGroup?)null, NewDecoder(stream));

    public static void Write(PageHeader page, Stream stream) => Write(page, NewEncoder(stream));

    public static void Write(RowGroup group, Stream stream) => Write(group, NewEncoder(stream));

    public static void Write(FileMetaData file, Stream stream) => Write(file, NewEncoder(stream));

    /// <summary>The library's handle on a file's description, which the next two take.</summary>
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(Footer)]
    public static extern object NewFooter(FileMetaData file);

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    public static extern ParquetSchema CreateModelSchema(
        [UnsafeAccessorType(Footer)] object footer, ParquetOptions options);

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    public static extern ParquetRowGroupReader NewGroupReader(
        RowGroup group, [UnsafeAccessorType(Footer)] object footer, Stream stream, ParquetOptions options);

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
