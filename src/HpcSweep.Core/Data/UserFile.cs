using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>Opens a file that a user named, and turns every failure into a message.</summary>
internal static class UserFile
{
    /// <exception cref="SweepException">The file is missing, unreadable, not an ordinary file or too large.</exception>
    public static FileStream Open(string path, Place? namedAt, int maxMegabytes = int.MaxValue)
    {
        FileStream file = OpenAny(path, namedAt);
        string? problem = null;
        if (!file.CanSeek)
        {
            problem = "it is a pipe or a device, not an ordinary file";
        }
        else if (file.Length > (long)maxMegabytes << 20)
        {
            problem = $"it is larger than the limit of {maxMegabytes} MB";
        }

        if (problem is not null)
        {
            file.Dispose();
            throw Unreadable(path, problem, namedAt);
        }

        return file;
    }

    public static SweepException Unreadable(string path, string reason, Place? namedAt, string? hint = null) =>
        new(Diagnostic.Error($"cannot read '{path}': {reason}", namedAt, hint));

    public static SweepException OutOfMemory(DataSource source) =>
        source.Unreadable("there is not enough memory", "give the program more, or save the file as CSV");

    private static FileStream OpenAny(string path, Place? namedAt)
    {
        try
        {
            // Sharing writes lets us read a file that is still open in a spreadsheet.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string reason = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "there is no such file",
                UnauthorizedAccessException when Directory.Exists(path) => "it is a folder",
                UnauthorizedAccessException => "permission is denied",
                ArgumentException => "that is not a file name",
                _ => error.Message,
            };
            throw Unreadable(path, reason, namedAt);
        }
    }
}
