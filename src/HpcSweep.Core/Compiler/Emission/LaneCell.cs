using System.Runtime.CompilerServices;

namespace HpcSweep.Compiler;

/// <summary>One lane of one slot, for use at every sample. Its owner must keep the frame alive.</summary>
internal readonly unsafe struct LaneCell(Frame frame, Slot slot, int lane)
{
    private readonly double* address = (double*)Unsafe.AsPointer(ref frame[slot][lane]);

    public ref double Value => ref *address;
}
