using System.Runtime.InteropServices;

namespace HpcSweep.Platform;

/// <summary>Lives within <c>ulimit -v</c>, a limit of some clusters that counts even unused memory.</summary>
internal static partial class AddressSpace
{
    private const int AddressSpaceResource = 9;
    private const int MaxArenasSetting = -8;

    /// <summary>Under a limit, stops glibc from reserving 64 MB for each thread. It holds for the process.</summary>
    public static void Conserve()
    {
        try
        {
            if (OperatingSystem.IsLinux() && GetLimit(AddressSpaceResource, out Limit limit) == 0
                && limit.Soft != nuint.MaxValue)
            {
                _ = SetAllocatorOption(MaxArenasSetting, 1);
            }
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
