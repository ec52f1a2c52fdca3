namespace HpcSweep.Storage;

/// <summary>
/// A file whose asynchronous reads finish on the calling thread. Parquet.Net is asynchronous throughout, and would
/// otherwise queue its work on a thread pool that the sweep keeps busy.
/// </summary>
internal sealed class BlockingFileStream : FileStream
{
    private readonly string shownName;

    private BlockingFileStream(string path, string shownName, FileMode mode, FileAccess access, int bufferSize)
        : base(path, mode, access, FileShare.ReadWrite | FileShare.Delete, bufferSize)
    {
        this.shownName = shownName;
    }

    /// <summary>It has no buffer, so a full disk is reported by a write and never by <c>Dispose</c>.</summary>
    public static BlockingFileStream Create(string path, string shownName)
    {
        try
        {
            return new(path, shownName, FileMode.CreateNew, FileAccess.ReadWrite, 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw WriteFailure(error, path, shownName);
        }
    }

    public static BlockingFileStream Open(string path) => new(path, path, FileMode.Open, FileAccess.Read, 4096);

    public override void Write(byte[] buffer, int offset, int count)
    {
        try
        {
            base.Write(buffer, offset, count);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw WriteFailure(error, Name, shownName);
        }
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    // .NET ends its message with the file's real name, and takes a limit on its size for a bad argument.
    private static IOException WriteFailure(Exception error, string path, string shownName)
    {
        string cause = error switch
        {
            UnauthorizedAccessException => "Permission denied",
            ArgumentOutOfRangeException => "File too large",
            _ => error.Message.Replace($" : '{path}'", ""),
        };
        return new IOException($"cannot write {shownName}: {cause}", error);
    }
}
