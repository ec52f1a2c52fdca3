using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HpcSweep.Platform;

/// <summary>Lives within <c>ulimit -v</c>, a limit of some clusters that counts even unused memory.</summary>
internal static partial class AddressSpace
{
    private const int StackResource = 3;
    private const int AddressSpaceResource = 9;
    private const int MaxArenasSetting = -8;
    private const double UsualStackBytes = 8 << 20;

    // For the libraries that are loaded later, Skia above all, and the threads that do no computing.
    private const double ReserveBytes = 160 << 20;

    /// <summary>How many workers there is room for. The runtime ends the process if it cannot start a thread.</summary>
    public static int MostWorkers { get; private set; } = int.MaxValue;

    /// <summary>Under a limit, sets <see cref="MostWorkers"/> and stops glibc from reserving 64 MB a thread.</summary>
    public static void Conserve()
    {
        if (OperatingSystem.IsLinux() && LimitOn(AddressSpaceResource) is double limit)
        {
            ShareOneArena();

            // A worker has a second thread to flush its parts.
            double room = limit - BytesInUse() - ReserveBytes;
            double perWorker = 2 * (LimitOn(StackResource) ?? UsualStackBytes);
            MostWorkers = (int)Math.Clamp(room / perWorker, 1, int.MaxValue);
        }
    }

    private static double? LimitOn(int resource) =>
        GetLimit(resource, out Limit limit) == 0 && limit.Soft != nuint.MaxValue ? limit.Soft : null;

    private static long BytesInUse()
    {
        using Process process = Process.GetCurrentProcess();
        return process.VirtualMemorySize64;
    }

    private static void ShareOneArena()
    {
        try
        {
            _ = SetAllocatorOption(MaxArenasSetting, 1);
        }
        catch (EntryPointNotFoundException)
        {
            // musl has neither the setting nor the habit.
        }
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetAllocatorOption(int option, int value);

    private readonly record struct Limit(nuint Soft, nuint Hard);
}
