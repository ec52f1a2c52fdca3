using System.Runtime.Intrinsics;

namespace HpcSweep.Compiler;

/// <summary>The slots of one vector of sets. The frames of a bundle lie one after another, 64-byte aligned.</summary>
internal sealed unsafe class Frame
{
    private readonly BundleMemory bundle;
    private readonly int width;

    private Frame(BundleMemory bundle, int index, Layout layout)
    {
        this.bundle = bundle;
        width = layout.Vector.Width;
        Constants = layout.Constants.Address;
        Address = bundle.Slots.Address + layout.ByteOffset(slot: 0, index);
    }

    public nint Address { get; }

    /// <summary>The address of the program's <see cref="ConstantPool"/>.</summary>
    public nint Constants { get; }

    /// <summary>A slot's value in every lane.</summary>
    public Span<double> this[Slot slot] => new((double*)Address + (slot.Index * width), width);

    public static Frame[] Bundle(Layout layout, int vectors)
    {
        var bundle = new BundleMemory(new AlignedBuffer(vectors * layout.FrameLength));
        return [.. Enumerable.Range(0, vectors).Select(index => new Frame(bundle, index, layout))];
    }

    /// <summary>The address of room for so many doubles, which every routine on this bundle reuses.</summary>
    public nint Scratch(int length)
    {
        if (length > bundle.Scratch.Length)
        {
            bundle.Scratch = new AlignedBuffer(length);
        }

        return bundle.Scratch.Address;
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

    private sealed class BundleMemory(AlignedBuffer slots)
    {
        public AlignedBuffer Slots => slots;

        public AlignedBuffer Scratch { get; set; } = new(0);
    }
}
