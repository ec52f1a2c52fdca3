using System.Runtime.InteropServices;

namespace HpcSweep.Compiler;

/// <summary>The registers in which System V passes a <see cref="Method"/> its addresses.</summary>
internal enum Region
{
    Scratch = 2,
    Constants = 6,
    Frames = 7,
}

/// <summary>A vector in memory, <paramref name="Offset"/> bytes into its region.</summary>
internal sealed record Address(Region Region, int Offset);

/// <summary>An instruction's last operand: a register, or else a place in memory.</summary>
internal readonly record struct Source(int? Register, Address? Home = null)
{
    /// <summary>The number of the register that holds the vector, or its region's address.</summary>
    public int Number => Register ?? (int)Home!.Region;
}

/// <summary>Writes the bytes of x86-64 instructions. A loop's limit is in rcx, and its count in rax.</summary>
internal abstract class X64Encoder
{
    protected const int R8 = 8;

    private const int CacheLine = 64;
    private const int XorBytes = 2;
    private const int IfEqual = 0x84;
    private const int IfNotEqual = 0x85;

    private readonly List<byte> bytes = [];

    // Every jump out goes to this one at the very start, so none has to be filled in later.
    protected X64Encoder() => Return();

    public abstract int Registers { get; }

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(bytes);

    /// <summary>Begins a method, and gives the position of its entry.</summary>
    public int Begin()
    {
        while ((bytes.Count + XorBytes) % CacheLine != 0)
        {
            Write(0xCC); // int3
        }

        Write(0x31, 0xC0); // xor eax, eax
        return bytes.Count - XorBytes;
    }

    public void Return() => Write(0xC5, 0xF8, 0x77, 0xC3); // vzeroupper; ret

    public void ReturnAtLimit()
    {
        Write(0x48, 0x39, 0xC8, 0x0F, IfEqual); // cmp rax, rcx; je
        JumpTo(0);
    }

    /// <summary>Returns if a mask has any lane set, unless the count is still 0.</summary>
    public void ReturnIfAny(int mask)
    {
        MoveSignsToR8(mask);
        Write(0x4C, 0x0F, 0xAF, 0xC0); // imul r8, rax
        Write(0x4D, 0x85, 0xC0, 0x0F, IfNotEqual); // test r8, r8; jne
        JumpTo(0);
    }

    /// <summary>Counts a round, and goes back to just after the method's entry.</summary>
    public void Repeat(int entry)
    {
        Write(0x48, 0xFF, 0xC0, 0xE9); // inc rax; jmp
        JumpTo(entry + XorBytes);
    }

    /// <summary>An instruction on registers. One that has no middle operand takes 0 for it.</summary>
    public void Emit(Opcode opcode, int first, int middle, int last) => Emit(opcode, first, middle, new Source(last));

    public void Emit(Opcode opcode, int first, int middle, Address last) =>
        Emit(opcode, first, middle, new Source(null, last));

    public abstract void Emit(Opcode opcode, int first, int middle, Source last);

    /// <summary>Puts a bit for each lane of a mask in r8.</summary>
    protected abstract void MoveSignsToR8(int mask);

    /// <summary>Writes all that follows a prefix. A short displacement counts units of so many bytes.</summary>
    protected void WriteAfterPrefix(Opcode opcode, int first, Source last, int unit)
    {
        int operands = (first & 7) << 3 | (last.Number & 7);
        Write(opcode.Code);
        switch (last)
        {
            case { Register: null, Home.Offset: int offset } when offset / unit <= sbyte.MaxValue:
                Write(0x40 | operands, offset / unit);
                break;
            case { Register: null, Home.Offset: int offset }:
                Write(0x80 | operands, offset, offset >> 8, offset >> 16, offset >> 24);
                break;
            default:
                Write(0xC0 | operands);
                break;
        }

        if (opcode.Immediate is int immediate)
        {
            Write(immediate);
        }
    }

    protected void Write(params ReadOnlySpan<int> lowBytes)
    {
        foreach (int value in lowBytes)
        {
            bytes.Add((byte)value);
        }
    }

    private void JumpTo(int position)
    {
        int distance = position - (bytes.Count + sizeof(int));
        Write(distance, distance >> 8, distance >> 16, distance >> 24);
    }
}
