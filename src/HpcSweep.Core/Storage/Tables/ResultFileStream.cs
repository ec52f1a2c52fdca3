namespace HpcSweep.Storage;

/// <summary>A file of a result folder. Others may open it meanwhile, and a failed write says so plainly.</summary>
internal sealed class ResultFileStream : FileStream
{
    private readonly string shownName;

    private ResultFileStream(string path, string shownName, FileMode mode, FileAccess access, int bufferSize)
        : base(path, mode, access, FileShare.ReadWrite | FileShare.Delete, bufferSize)
    {
        this.shownName = shownName;
    }

    /// <summary>It has no buffer, so a full disk is reported by a write and never by <c>Dispose</c>.</summary>
    public static ResultFileStream Create(string path, string shownName)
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

    public static ResultFileStream Open(string path) => new(path, path, FileMode.Open, FileAccess.Read, 4096);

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
