using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcSweep.Compiler;

/// <summary>What the code is tuned to. Nothing here may change a result.</summary>
internal static class Processor
{
    // "Auth", with which CPUID begins "AuthenticAMD".
    private const int AmdSignature = 0x68747541;

    // The extended family in CPUID of Zen 3 and Zen 4.
    private const int Zen4Family = 0xA;

    public static int AllRegisters => Vector512.IsHardwareAccelerated ? 32 : 16;

    /// <summary>The registers that values may stay in. Three more are left to the JIT for loading operands.</summary>
    public static int Registers => AllRegisters - 3;

    public static bool HasFewRegisters => Registers < 16;

    /// <summary>Whether additions run beside multiplications, on two pipes of their own.</summary>
    public static bool HasAddPipes { get; } = X86Base.IsSupported && X86Base.CpuId(0, 0).Ebx == AmdSignature;

    /// <summary>The most vectors worth interleaving. Zen 4 does 512 bits in halves, so fewer keep it busy.</summary>
    public static int MostVectors { get; } =
        HasAddPipes && Avx512F.IsSupported && (X86Base.CpuId(1, 0).Eax >> 20 & 0xFF) == Zen4Family ? 3 : 4;

    /// <summary>The cycles until an operation's result is ready.</summary>
    public static int Latency(Op op) => op switch
    {
        Op.Divide => 14,
        Op.Sqrt => 20,
        Op.Multiply or Op.Fma => 4,
        _ => 2,
    };

    /// <summary>Doubling is exact, so an addition can do it where that spares the busier pipes.</summary>
    public static Node Tune(Node node)
    {
        if (!HasAddPipes || !node.IsMoving || node.Op != Op.Fma || Math.Abs(node.Operands[0].Number) != 2)
        {
            return node;
        }

        Node doubled = node.Operands[1] + node.Operands[1];
        return node.Operands[0].Is(2) ? node.Operands[2] + doubled : node.Operands[2] - doubled;
    }
}
