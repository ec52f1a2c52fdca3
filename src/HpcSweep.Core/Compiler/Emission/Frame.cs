using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcSweep.Compiler;

/// <summary>The slots of one vector of sets. The frames of a bundle lie one after another, 64-byte aligned.</summary>
internal sealed unsafe class Frame
{
    private const int Alignment = 64;
    private readonly int width;

    private Frame(double[] pinned, int offset, Layout layout)
    {
        Memory = pinned;
        width = layout.Vector.Width;
        Constants = layout.Constants.Address;
        Address = (nint)Unsafe.AsPointer(ref pinned[offset]);
    }

    /// <summary>Keeps alive what <see cref="Address"/> points into.</summary>
    public double[] Memory { get; }

    public nint Address { get; }

    /// <summary>The address of the program's <see cref="ConstantPool"/>.</summary>
    public nint Constants { get; }

    /// <summary>A slot's value in every lane.</summary>
    public Span<double> this[Slot slot] => new((double*)Address + (slot.Index * width), width);

    public static Frame[] Bundle(Layout layout, int vectors)
    {
        // The padding also keeps two threads' frames out of each other's cache lines.
        const int Padding = 2 * Alignment / sizeof(double);
        double[] memory = GC.AllocateArray<double>((vectors * layout.FrameLength) + Padding, pinned: true);
        int start = (int)(-(nint)Unsafe.AsPointer(ref memory[0]) & (Alignment - 1)) / sizeof(double);
        var frames = new Frame[vectors];
        for (int i = 0; i < vectors; i++)
        {
            frames[i] = new Frame(memory, start + (i * layout.FrameLength), layout);
        }

        return frames;
    }

    /// <summary>A bit for each lane in which a mask is set.</summary>
    public int Lanes(Slot mask)
    {
        long* values = (long*)Address + (mask.Index * width);
        int lanes = 0;
        for (int lane = 0; lane < width; lane += 2)
        {
            lanes |= (int)Vector128.Load(values + lane).ExtractMostSignificantBits() << lane;
        }

        return lanes;
    }

    public void SetLanes(Slot mask, int lanes)
    {
        long* values = (long*)Address + (mask.Index * width);
        for (int lane = 0; lane < width; lane++)
        {
            values[lane] = -(long)(lanes >> lane & 1);
        }
    }
}
