using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace HpcSweep.Storage;

/// <summary>Gathers the content of one Parquet page, as the format's specification of encodings has it.</summary>
internal sealed class ParquetEncoder
{
    // The format allows longer mini-blocks, but R's nanoparquet 0.4 misreads them, and raises no error.
    private const int MiniBlockSize = 32;
    private const int MiniBlocks = 4;

    private readonly ArrayBufferWriter<byte> bytes = new();

    public ReadOnlySpan<byte> Bytes => bytes.WrittenSpan;

    public void Clear() => bytes.ResetWrittenCount();

    public void WritePlain<T>(params ReadOnlySpan<T> values)
        where T : struct => bytes.Write(MemoryMarshal.AsBytes(values));

    public void WriteText(ReadOnlySpan<byte> text)
    {
        WritePlain(text.Length);
        bytes.Write(text);
    }

    /// <summary>For each row 1 if it has a value and 0 if it is null, after the length of all that.</summary>
    /// <param name="rows">How many there are.</param>
    /// <param name="levels">One level may stand for all.</param>
    public void WriteLevels(int rows, ReadOnlySpan<long> levels)
    {
        int start = bytes.WrittenCount;
        WritePlain(0);
        WriteRun(rows, levels, width: 1);
        int length = bytes.WrittenCount - start - sizeof(int);
        MemoryMarshal.Write(MemoryMarshal.AsMemory(bytes.WrittenMemory).Span[start..], length);
    }

    public void WriteIndices(ReadOnlySpan<long> indices, int dictionarySize)
    {
        int width = WidthOf(Math.Max(dictionarySize - 1, 1));
        WriteByte(width);
        WriteRun(indices.Length, indices, width);
    }

    /// <summary>The first value, and then blocks of differences. These must not overflow, nor need 57 bits.</summary>
    public void WriteDeltas(ReadOnlySpan<long> values)
    {
        WriteVarint(MiniBlocks * MiniBlockSize);
        WriteVarint(MiniBlocks);
        WriteVarint(values.Length);
        WriteZigzag(values[0]);
        var block = new long[MiniBlocks * MiniBlockSize];
        for (int done = 1; done < values.Length; done += block.Length)
        {
            Span<long> deltas = block.AsSpan(0, Math.Min(block.Length, values.Length - done));
            (long least, long most) = (long.MaxValue, long.MinValue);
            for (int i = 0; i < deltas.Length; i++)
            {
                deltas[i] = values[done + i] - values[done + i - 1];
                (least, most) = (Math.Min(least, deltas[i]), Math.Max(most, deltas[i]));
            }

            WriteZigzag(least);
            int width = WidthOf(most - least);
            int used = (deltas.Length + MiniBlockSize - 1) / MiniBlockSize;
            for (int miniBlock = 0; miniBlock < MiniBlocks; miniBlock++)
            {
                WriteByte(miniBlock < used ? width : 0);
            }

            WritePacked(deltas, width, paddedCount: used * MiniBlockSize, origin: least);
        }
    }

    /// <summary>Values of so many bits end to end, from the lowest bit of each byte upward.</summary>
    public void WritePacked(ReadOnlySpan<long> values, int width, int paddedCount, long origin = 0)
    {
        int length = ((paddedCount * width) + 7) / 8;
        Span<byte> packed = bytes.GetSpan(length + 1)[..(length + 1)];
        packed.Clear();
        (long pending, int bits, int at) = (0, 0, 0);
        foreach (long value in width == 0 ? [] : values)
        {
            pending |= (value - origin) << bits;
            for (bits += width; bits >= 8; bits -= 8)
            {
                packed[at++] = (byte)pending;
                pending >>>= 8;
            }
        }

        packed[at] = (byte)pending;
        bytes.Advance(length);
    }

    private static int WidthOf(long greatest) => 64 - BitOperations.LeadingZeroCount((ulong)greatest);

    // One run serves the whole page: it repeats a value, or else packs groups of eight. Compression does the rest.
    private void WriteRun(int count, ReadOnlySpan<long> values, int width)
    {
        if (count == 0)
        {
            return;
        }

        if (values.ContainsAnyExcept(values[0]))
        {
            int groups = (count + 7) / 8;
            WriteVarint((groups << 1) | 1);
            WritePacked(values, width, paddedCount: groups * 8);
        }
        else
        {
            WriteVarint(count << 1);
            WritePacked(values[..1], width, paddedCount: 1);
        }
    }

    private void WriteZigzag(long value) => WriteVarint((value << 1) ^ (value >> 63));

    private void WriteVarint(long value)
    {
        for (; value >>> 7 != 0; value >>>= 7)
        {
            WriteByte((int)value | 0x80);
        }

        WriteByte((int)value);
    }

    private void WriteByte(int value) => bytes.Write([(byte)value]);
}
