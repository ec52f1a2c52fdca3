using System.Runtime.InteropServices;

namespace HpcSweep.Platform;

/// <summary>Pages of machine code on Linux. They are never writable and executable at once.</summary>
internal sealed unsafe partial class ExecutableMemory : SafeHandle
{
    private const int ReadAndWrite = 0x3;
    private const int ReadAndExecute = 0x5;
    private const int PrivateAndAnonymous = 0x22;
    private const nint Failed = -1;

    private readonly nuint length;

    private ExecutableMemory(int length)
        : base(Failed, ownsHandle: true)
    {
        this.length = (nuint)length;
        handle = Map(0, this.length, ReadAndWrite, PrivateAndAnonymous, file: -1, offset: 0);
    }

    public override bool IsInvalid => handle == Failed;

    public nint Address => handle;

    /// <summary>The system may refuse, as under SELinux.</summary>
    public static bool IsAllowed()
    {
        using ExecutableMemory? trial = Holding([0]);
        return trial is not null;
    }

    /// <summary>Null if the system refuses.</summary>
    public static ExecutableMemory? Holding(ReadOnlySpan<byte> code)
    {
        var memory = new ExecutableMemory(code.Length);
        if (!memory.IsInvalid)
        {
            code.CopyTo(new Span<byte>((void*)memory.Address, code.Length));
            if (Protect(memory.Address, memory.length, ReadAndExecute) == 0)
            {
                return memory;
            }
        }

        memory.Dispose();
        return null;
    }

    protected override bool ReleaseHandle() => Unmap(handle, length) == 0;

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint address, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}
