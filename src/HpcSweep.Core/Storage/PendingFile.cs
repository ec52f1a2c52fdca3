using System.Runtime.InteropServices;

namespace HpcSweep.Storage;

/// <summary>
/// A file that appears whole or not at all. It is written under a temporary name, flushed to disk and then renamed.
/// Disposing it without a commit deletes it.
/// </summary>
internal sealed partial class PendingFile : IDisposable
{
    private readonly string path;
    private readonly string temporaryPath;
    private readonly BlockingFileStream stream;

    public PendingFile(string path)
    {
        this.path = Path.GetFullPath(path);

        // pandas skips names that start with a dot, and DuckDB's *.parquet those that end otherwise.
        string name = $".{Path.GetFileName(path)}.{Guid.NewGuid():N}.tmp";
        temporaryPath = Path.Combine(Path.GetDirectoryName(this.path)!, name);
        stream = BlockingFileStream.Create(temporaryPath, shownName: path);
    }

    public Stream Stream => stream;

    /// <summary>The name that a temporary file was meant to get, or null if it is no temporary file.</summary>
    public static string? IntendedName(string name)
    {
        const int SuffixLength = 1 + 32 + 4;
        bool isTemporary = name.Length > SuffixLength + 1
            && name.StartsWith('.')
            && name.EndsWith(".tmp", StringComparison.Ordinal)
            && Guid.TryParseExact(name.AsSpan()[^36..^4], "N", out _);
        return isTemporary ? name[1..^SuffixLength] : null;
    }

    public void Commit()
    {
        Close();
        File.Move(temporaryPath, path, overwrite: true);
    }

    /// <summary>Puts the file in place unless one is there already, and says whether it did.</summary>
    public bool CommitIfAbsent()
    {
        Close();

        // File.Move looks and then renames, so two callers can both win. A hard link is atomic, on NFS too.
        if (!OperatingSystem.IsWindows() && Link(temporaryPath, path) == 0)
        {
            return true;
        }

        try
        {
            File.Move(temporaryPath, path, overwrite: false);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return false;
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        try
        {
            File.Delete(temporaryPath);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Readers ignore the leftover, and the failure that led here is the one worth reporting.
        }
    }

    [LibraryImport("libc", EntryPoint = "link", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Link(string existingPath, string newPath);

    private void Close()
    {
        stream.Flush(flushToDisk: true);
        stream.Dispose();
    }
}
