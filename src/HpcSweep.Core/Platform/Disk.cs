using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HpcSweep.Platform;

/// <summary>
/// What .NET leaves undone with files. On Unix, its flush ignores a failure of <c>fsync</c>, which is where NFS reports
/// a full quota, so the system is asked directly.
/// </summary>
internal static partial class Disk
{
    private const int Interrupted = 4;
    private const int InvalidArgument = 22;

    private static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <exception cref="IOException">The data may be lost. The message is the system's cause alone.</exception>
    public static void Flush(SafeFileHandle file)
    {
        // A failure is reported only once, so this comes first. Windows and macOS then need a call of their own.
        if (!OperatingSystem.IsWindows())
        {
            Flush((int)file.DangerousGetHandle());
        }

        if (!OperatingSystem.IsLinux())
        {
            RandomAccess.FlushToDisk(file);
        }

        GC.KeepAlive(file);
    }

    /// <summary>Makes the names in a folder last. One that may be written but not read cannot be flushed.</summary>
    /// <exception cref="IOException">The names may be lost. The message is the system's cause alone.</exception>
    public static void FlushFolder(string path)
    {
        nint folder = OperatingSystem.IsWindows() ? 0 : OpenFolder(path);
        if (folder == 0)
        {
            return;
        }

        try
        {
            Flush(DescriptorOf(folder));
        }
        finally
        {
            _ = CloseFolder(folder);
        }
    }

    /// <summary>Whether two paths lead to one folder, through links too.</summary>
    public static bool AreOneFolder(string one, string other) => string.Equals(
        Resolve(one),
        Resolve(other),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Resolve(string path)
    {
        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (folder.Parent is null)
        {
            return folder.FullName;
        }

        folder = new DirectoryInfo(Path.Combine(Resolve(folder.Parent.FullName), folder.Name));
        return folder is { Exists: true, LinkTarget: string target }
            ? Resolve(Path.Combine(folder.Parent!.FullName, target))
            : folder.FullName;
    }

    private static void Flush(int descriptor)
    {
        int error;
        do
        {
            error = Fsync(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        }
        while (error == Interrupted);

        // Some file systems have no flush to offer, which is no failure of the write.
        if (error is not (0 or InvalidArgument) && error != NotSupported)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Fsync(int descriptor);

    [LibraryImport("libc", EntryPoint = "opendir", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint OpenFolder(string path);

    [LibraryImport("libc", EntryPoint = "dirfd")]
    private static partial int DescriptorOf(nint folder);

    [LibraryImport("libc", EntryPoint = "closedir")]
    private static partial int CloseFolder(nint folder);
}
