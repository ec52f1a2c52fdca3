namespace HpcSweep.Compiler;

/// <summary>Where an instruction finds a vector, or puts one.</summary>
internal abstract record Operand;

/// <summary>A local of the method. Each vector of a bundle has its own, unless it is shared.</summary>
internal sealed record Register(int Index, bool IsShared) : Operand;

/// <summary>A slot of the frame or the scratch space. All vectors read a shared one from the first frame.</summary>
internal sealed record Memory(int Index, bool IsScratch = false, bool IsShared = false) : Operand;

internal sealed record Literal(double Value) : Operand;

internal sealed record Operation(Node Node, Operand[] Operands) : Operand;

/// <summary>What one vector does. The emitter repeats each instruction for every vector of a bundle.</summary>
internal sealed record Instruction(Operand Target, Operand Value);

/// <summary>The instructions of one method. Nothing stays in a register from one chunk to the next.</summary>
internal sealed class Chunk
{
    /// <summary>What a kernel loads into registers before its loop.</summary>
    public List<Instruction> Preamble { get; } = [];

    public List<Instruction> Instructions { get; } = [];

    /// <summary>How many instructions come before a kernel looks at its interrupt, if that is in this chunk.</summary>
    public int? Gate { get; set; }
}
