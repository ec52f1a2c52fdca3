namespace HpcSweep.Compiler;

/// <summary>Writes instructions on two doubles or four, with the VEX prefix.</summary>
internal sealed class Avx2Encoder(int lanes) : X64Encoder
{
    private const int TwoDoubles = 0b001;
    private const int FourDoubles = 0b101;
    private const int NoIndex = 0x40;

    private static readonly Opcode MoveSigns = new(0x50);

    public override int Registers => 16;

    // The prefix stores register numbers inverted. Its short form lacks the map, W and a high last register.
    public override void Emit(Opcode opcode, int first, int middle, Source last)
    {
        int highFirst = (~first & 8) << 4;
        int tail = (~middle & 15) << 3 | (lanes == 2 ? TwoDoubles : FourDoubles);
        if (opcode.Map == 1 && last.Number < 8)
        {
            Write(0xC5, highFirst | tail);
        }
        else
        {
            int highLast = (~last.Number & 8) << 2;
            Write(0xC4, highFirst | NoIndex | highLast | opcode.Map, (opcode.IsFma ? 0x80 : 0) | tail);
        }

        WriteAfterPrefix(opcode, first, last, unit: 1);
    }

    protected override void MoveSignsToR8(int mask) => Emit(MoveSigns, R8, 0, mask);
}
