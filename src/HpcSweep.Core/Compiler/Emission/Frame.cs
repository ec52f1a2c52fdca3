using System.Runtime.CompilerServices;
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

    /// <inheritdoc cref="VectorType.Width"/>
    public int Width => width;

    /// <summary>A slot's value in every lane.</summary>
    public Span<double> this[Slot slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new((double*)Address + (slot.Index * width), width);
    }

    public static Frame[] Bundle(Layout layout, int vectors)
    {
        var bundle = new BundleMemory(new AlignedBuffer(vectors * layout.FrameLength));
        return [.. Enumerable.Range(0, vectors).Select(index => new Frame(bundle, index, layout))];
    }

    /// <summary>Every lane of so many slots that lie side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> From(Slot first, int count) => new(AddressOf(first), count * width);

    /// <summary>Where a slot's first lane lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* AddressOf(Slot slot) => (double*)Address + (slot.Index * width);

    /// <summary>The address of room for so many doubles, which every routine on this bundle reuses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Scratch(int length)
    {
        AlignedBuffer scratch = bundle.Scratch;
        return length <= scratch.Length ? scratch.Address : bundle.GrowScratch(length);
    }

    /// <summary>A bit for each lane in which a mask is set.</summary>
    /// <remarks>With wider vectors, neither this nor its callers could be compiled ahead of time.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Lanes(Slot mask)
    {
        double* values = (double*)Address + (mask.Index * width);
        uint lanes = Vector128.Load(values).ExtractMostSignificantBits();
        if (width > 2)
        {
            lanes |= Vector128.Load(values + 2).ExtractMostSignificantBits() << 2;
        }

        if (width > 4)
        {
            lanes |= Vector128.Load(values + 4).ExtractMostSignificantBits() << 4;
            lanes |= Vector128.Load(values + 6).ExtractMostSignificantBits() << 6;
        }

        return (int)lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetLanes(Slot mask, int lanes)
    {
        long* values = (long*)AddressOf(mask);
        if (width == Vector512<long>.Count)
        {
            // Generated code would have to wait for a vector that was written in parts.
            Vector512<long> bits = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128L);
            Vector512.Equals(Vector512.Create((long)lanes) & bits, bits).Store(values);
            return;
        }

        for (int lane = 0; lane < width; lane++)
        {
            values[lane] = -(long)(lanes >> lane & 1);
        }
    }

    /// <summary>Gives a slot of another frame the values of one of this, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(Slot source, Frame other, Slot target)
    {
        if (width == Vector512<double>.Count)
        {
            Vector512.Create<double>(this[source]).CopyTo(other[target]);
        }
        else
        {
            this[source].CopyTo(other[target]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(Slot slot, double value)
    {
        double* values = AddressOf(slot);
        if (width == Vector512<double>.Count)
        {
            Vector512.Create(value).Store(values);
            return;
        }

        this[slot].Fill(value);
    }

    /// <summary>Copies one lane of the slots with these numbers.</summary>
    public void ReadLane(int lane, ReadOnlySpan<int> slots, Span<double> values)
    {
        double* first = (double*)Address + lane;
        int stride = width;
        for (int i = 0; i < slots.Length; i++)
        {
            values[i] = first[slots[i] * stride];
        }
    }

    /// <summary>The reverse of <see cref="ReadLane"/>.</summary>
    public void WriteLane(int lane, ReadOnlySpan<int> slots, ReadOnlySpan<double> values)
    {
        double* first = (double*)Address + lane;
        int stride = width;
        for (int i = 0; i < slots.Length; i++)
        {
            first[slots[i] * stride] = values[i];
        }
    }

    private sealed class BundleMemory(AlignedBuffer slots)
    {
        public AlignedBuffer Slots => slots;

        public AlignedBuffer Scratch { get; private set; } = new(0);

        [MethodImpl(MethodImplOptions.NoInlining)]
        public nint GrowScratch(int length) => (Scratch = new AlignedBuffer(length)).Address;
    }
}
