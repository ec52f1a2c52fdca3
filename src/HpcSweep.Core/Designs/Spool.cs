using HpcSweep.Platform;
using Microsoft.Win32.SafeHandles;

namespace HpcSweep.Designs;

/// <summary>
/// Bytes that one thread appends and then any thread reads. The first few megabytes stay in memory, and the rest go to
/// a temporary file.
/// </summary>
internal sealed class Spool(int memoryLimit) : IDisposable
{
    private readonly MemoryStream memory = new();
    private SafeFileHandle? overflow;
    private bool isFlushed;
    private IOException? flushFailure;

    public long Length { get; private set; }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        if (overflow is null && Length + bytes.Length <= memoryLimit)
        {
            memory.Write(bytes);
        }
        else
        {
            Overflow(bytes);
        }

        Length += bytes.Length;
    }

    /// <summary>Reads all or part of what one call of <see cref="Append"/> wrote.</summary>
    public void Read(long offset, Span<byte> bytes)
    {
        if (offset < memory.Length)
        {
            memory.GetBuffer().AsSpan((int)offset, bytes.Length).CopyTo(bytes);
            return;
        }

        // A full quota may show only in a flush, and the lost bytes would otherwise be read as zeros.
        FlushOnce();
        while (!bytes.IsEmpty)
        {
            int count = RandomAccess.Read(overflow!, bytes, offset - memory.Length);
            bytes = count > 0 ? bytes[count..] : throw new EndOfStreamException("The copy of the table is cut short.");
            offset += count;
        }
    }

    public void Dispose()
    {
        memory.Dispose();
        overflow?.Dispose();
    }

    private static IOException NoRoom(Exception error) =>
        new($"a large table needs room in '{Path.GetTempPath()}', or in another TMPDIR. {error.Message}", error);

    private void Overflow(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (overflow is null)
            {
                // Deleted while open, the file goes away however the process ends.
                string path = Path.GetTempFileName();
                overflow = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
                File.Delete(path);
            }

            RandomAccess.Write(overflow, bytes, Length - memory.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NoRoom(error);
        }
    }

    private void FlushOnce()
    {
        lock (memory)
        {
            try
            {
                if (!isFlushed && flushFailure is null)
                {
                    Disk.Flush(overflow!);
                    isFlushed = true;
                }
            }
            catch (IOException error)
            {
                flushFailure = error;
            }
        }

        // The system reports the failure once, and every reader must hear of it.
        if (flushFailure is not null)
        {
            throw NoRoom(flushFailure);
        }
    }
}
