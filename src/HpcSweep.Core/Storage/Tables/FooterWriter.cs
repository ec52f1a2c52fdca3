using HpcSweep.Designs;
using Parquet.Meta;

namespace HpcSweep.Storage;

/// <summary>Gathers a Parquet file's footer. Row groups are kept as bytes, on disk once they are many.</summary>
internal sealed class FooterWriter(FileMetaData file) : IDisposable
{
    private const int MemoryLimit = 4 << 20;

    private readonly Spool groups = new(MemoryLimit);
    private readonly List<int> groupLengths = [];

    /// <summary>The letters that begin and end the file.</summary>
    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public void Add(RowGroup group)
    {
        file.NumRows += group.NumRows;

        var bytes = new MemoryStream();
        ParquetInternals.Write(group, bytes);
        groups.Append(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        groupLengths.Add((int)bytes.Length);
    }

    public void WriteTo(Stream stream, IReadOnlyDictionary<string, string> metadata)
    {
        file.CreatedBy = $"hpcsweep version {typeof(FooterWriter).Assembly.GetName().Version!.ToString(3)}";
        file.KeyValueMetadata = metadata.Count == 0
            ? null
            : [.. metadata.Select(entry => new KeyValue { Key = entry.Key, Value = entry.Value })];
        var frame = new MemoryStream();
        ParquetInternals.Write(file, frame);
        frame.Position = 0;
        int emptyList = (int)new FooterIndex(frame).RowGroupList;

        // The stored groups take the place of the empty list, which is one byte long.
        long start = stream.Position;
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(frame.GetBuffer(), 0, emptyList);
        FooterIndex.WriteListHeader(writer, groupLengths.Count);
        CopyGroups(writer);
        writer.Write(frame.GetBuffer(), emptyList + 1, (int)frame.Length - emptyList - 1);

        long length = stream.Position - start;
        writer.Write(length <= int.MaxValue ? (int)length : throw new IOException("too much for one Parquet file"));
        writer.Write(Magic);
    }

    public void Dispose() => groups.Dispose();

    private void CopyGroups(BinaryWriter writer)
    {
        var bytes = new byte[groupLengths.DefaultIfEmpty().Max()];
        long offset = 0;
        foreach (int length in groupLengths)
        {
            groups.Read(offset, bytes.AsSpan(0, length));
            writer.Write(bytes, 0, length);
            offset += length;
        }
    }
}
