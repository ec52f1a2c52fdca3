using System.Runtime.CompilerServices;

namespace HpcSweep.Compiler;

/// <summary>Doubles that begin on a cache line, and stay where they are for as long as this object lives.</summary>
internal sealed unsafe class AlignedBuffer
{
    private const int Alignment = 64;

    // The padding also keeps two threads' buffers out of each other's cache lines.
    private const int Padding = 2 * Alignment / sizeof(double);

    private readonly double[] pinned;
    private readonly int start;

    public AlignedBuffer(int length)
    {
        pinned = GC.AllocateArray<double>(length + Padding, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref pinned[0]) & (Alignment - 1)) / sizeof(double);
        Address = (nint)Unsafe.AsPointer(ref pinned[start]);
        Length = length;
    }

    public nint Address { get; }

    public int Length { get; }

    public Span<double> Values => pinned.AsSpan(start, Length);
}
