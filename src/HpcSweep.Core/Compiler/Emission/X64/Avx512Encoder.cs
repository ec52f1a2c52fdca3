namespace HpcSweep.Compiler;

/// <summary>
/// Writes instructions on eight doubles, with the EVEX prefix. A constant is one double, which is broadcast as it is
/// read. Masks are kept as vectors, and only pass through the mask register k1.
/// </summary>
internal sealed class Avx512Encoder : X64Encoder
{
    private const int VectorBytes = 64;
    private const int K1 = 1;
    private const int Prefix66 = 1;
    private const int PrefixF3 = 2;

    private static readonly Opcode Broadcast = new(0x19, Map: 2);
    private static readonly Opcode MaskToVector = new(0x38, Map: 2);
    private static readonly Opcode VectorToMask = new(0x39, Map: 2);

    public override int Registers => 32;

    public override void Emit(Opcode opcode, int first, int middle, Source last)
    {
        if (opcode.IsComparison)
        {
            Write(Prefix66, opcode, K1, middle, last);
            Write(PrefixF3, MaskToVector, first, 0, new Source(K1));
        }
        else
        {
            Write(Prefix66, IsConstant(last) && opcode == Opcode.Move ? Broadcast : opcode, first, middle, last);
        }
    }

    protected override void MoveSignsToR8(int mask)
    {
        Write(PrefixF3, VectorToMask, K1, 0, new Source(mask));
        Write(0xC5, 0x79, 0x93, 0xC1); // kmovb r8d, k1
    }

    private static bool IsConstant(Source source) => source is { Register: null, Home.Region: Region.Constants };

    // The five bits of each register's number are inverted, and strewn over the prefix.
    private void Write(int legacyPrefix, Opcode opcode, int first, int middle, Source last)
    {
        const int Doubles = 0x84;
        const int EightLanes = 0x40;
        int broadcasts = IsConstant(last) && opcode != Broadcast ? 0x10 : 0;
        Write(
            0x62,
            (~first & 8) << 4 | (~last.Number & 24) << 2 | (~first & 16) | opcode.Map,
            Doubles | (~middle & 15) << 3 | legacyPrefix,
            EightLanes | broadcasts | (~middle & 16) >> 1);
        WriteAfterPrefix(opcode, first, last, unit: IsConstant(last) ? sizeof(double) : VectorBytes);
    }
}
