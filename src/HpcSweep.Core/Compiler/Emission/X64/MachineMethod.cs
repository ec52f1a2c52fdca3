using System.Runtime.CompilerServices;
using HpcSweep.Platform;

namespace HpcSweep.Compiler;

/// <summary>Calls a stretch of machine code, and keeps its memory alive meanwhile.</summary>
internal sealed unsafe class MachineMethod(ExecutableMemory memory, int entry)
{
    private readonly nint address = memory.Address + entry;

    /// <summary>For straight code, which is over so soon that the garbage collector can wait for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Call(nint address, nint frames, nint constants, nint scratch) =>
        ((delegate* unmanaged[SuppressGCTransition]<nint, nint, nint, void>)address)(frames, constants, scratch);

    public long Once(nint frames, nint constants, nint scratch, long count)
    {
        Call(address, frames, constants, scratch);
        GC.KeepAlive(memory);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Loop(nint frames, nint constants, nint scratch, long count)
    {
        long done = ((delegate* unmanaged<nint, nint, nint, long, long>)address)(frames, constants, scratch, count);
        GC.KeepAlive(memory);
        return done;
    }
}
