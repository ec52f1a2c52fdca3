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

/// <summary>Writes the bytes of x86-64 instructions. A loop's limit is in rcx, and its count in rax.</summary>
internal sealed class X64Encoder
{
    private const int CacheLine = 64;
    private const int XorBytes = 2;
    private const int R8 = 8;
    private const int IfEqual = 0x84;
    private const int IfNotEqual = 0x85;

    private readonly List<byte> bytes = [];

    // Every jump out goes to this one at the very start, so none has to be filled in later.
    public X64Encoder() => Return();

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
        Emit(Opcode.MoveSigns, R8, 0, mask);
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
    public void Emit(Opcode opcode, int first, int middle, int last)
    {
        WritePrefixAndCode(opcode, first, middle, last);
        Write(0xC0 | (first & 7) << 3 | (last & 7));
        WriteImmediate(opcode);
    }

    public void Emit(Opcode opcode, int first, int middle, Address last)
    {
        WritePrefixAndCode(opcode, first, middle, (int)last.Region);
        bool isNear = last.Offset <= sbyte.MaxValue;
        Write((isNear ? 0x40 : 0x80) | (first & 7) << 3 | (int)last.Region, last.Offset);
        if (!isNear)
        {
            Write(last.Offset >> 8, last.Offset >> 16, last.Offset >> 24);
        }

        WriteImmediate(opcode);
    }

    // The VEX prefix stores register numbers inverted. Its short form lacks the map, W and a high last register.
    private void WritePrefixAndCode(Opcode opcode, int first, int middle, int last)
    {
        const int FourDoubles = 0b101;
        const int NoIndex = 0x40;
        int highFirst = (~first & 8) << 4;
        int tail = (~middle & 15) << 3 | FourDoubles;
        if (opcode.Map == 1 && last < 8)
        {
            Write(0xC5, highFirst | tail, opcode.Code);
        }
        else
        {
            int highLast = (~last & 8) << 2;
            Write(0xC4, highFirst | NoIndex | highLast | opcode.Map, (opcode.IsFma ? 0x80 : 0) | tail, opcode.Code);
        }
    }

    private void WriteImmediate(Opcode opcode)
    {
        if (opcode.Immediate is int immediate)
        {
            Write(immediate);
        }
    }

    private void JumpTo(int position)
    {
        int distance = position - (bytes.Count + sizeof(int));
        Write(distance, distance >> 8, distance >> 16, distance >> 24);
    }

    private void Write(params ReadOnlySpan<int> lowBytes)
    {
        foreach (int value in lowBytes)
        {
            bytes.Add((byte)value);
        }
    }
}
