using System.Reflection.Emit;

namespace HpcSweep.Compiler;

/// <summary>Where everything lies in memory, once every routine of a program is planned.</summary>
internal sealed class Layout(
    VectorType vector,
    int slots,
    ConstantPool constants,
    IReadOnlyDictionary<Node, Slot> lifted,
    IReadOnlyDictionary<LookupTable, Slot[]> tableSlots,
    LaneProcedure[] procedures)
{
    private readonly Lazy<MatrixLoop> constantMatrixLoop = new(() => new MatrixLoop(vector, isConstant: true));
    private readonly Lazy<MatrixLoop> sweptMatrixLoop = new(() => new MatrixLoop(vector, isConstant: false));

    public VectorType Vector => vector;

    public ConstantPool Constants => constants;

    /// <summary>IL finds them here, since it can name no object of its own.</summary>
    public LaneProcedure[] Procedures => procedures;

    /// <summary>The doubles from one frame to the next. An odd count of slots spreads them over the cache.</summary>
    public int FrameLength { get; } = (slots | 1) * vector.Width;

    /// <summary>Where a slot of a bundle's frame lies, from the start of the first.</summary>
    public int ByteOffset(int slot, int frame) => ((frame * FrameLength) + (slot * vector.Width)) * sizeof(double);

    /// <summary>The slot of a value that is computed by another routine.</summary>
    public Slot SlotOf(Node value) => value as Slot ?? lifted[value];

    public DynamicMethod MatrixLoopFor(LookupTable table) =>
        (table.IsConstant ? constantMatrixLoop : sweptMatrixLoop).Value.Method;

    public Slot FirstEntryOf(LookupTable table) => tableSlots[table][0];
}
