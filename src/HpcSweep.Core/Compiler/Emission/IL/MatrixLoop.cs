using System.Reflection.Emit;

namespace HpcSweep.Compiler;

/// <summary>
/// Emits the loop that multiplies a vector by a matrix. The results follow the inputs in memory.
/// The cells lie in bands of rows, each band column by column.
/// </summary>
internal sealed class MatrixLoop
{
    /// <summary>Enough sums at once that none waits for its last addition.</summary>
    public const int BandRows = 8;

    private readonly VectorType vector;
    private readonly bool isConstant;
    private readonly ILGenerator il;

    /// <param name="vector">The vectors to compute with.</param>
    /// <param name="isConstant">Whether a cell is one double for all lanes, or else a vector.</param>
    public MatrixLoop(VectorType vector, bool isConstant)
    {
        this.vector = vector;
        this.isConstant = isConstant;
        Type[] parameters = [typeof(nint), typeof(nint), typeof(nint), typeof(nint)];
        Method = new DynamicMethod("Transform", typeof(void), parameters, typeof(MatrixLoop).Module);
        il = Method.GetILGenerator();
        EmitBands();
    }

    /// <summary>Takes the start and the end of the inputs, and of the cells.</summary>
    public DynamicMethod Method { get; }

    private int CellBytes => isConstant ? sizeof(double) : vector.Bytes;

    private void EmitBands()
    {
        LocalBuilder cells = Copy(OpCodes.Ldarg_2);
        LocalBuilder results = Copy(OpCodes.Ldarg_1);
        LocalBuilder[] sums = [.. Enumerable.Range(0, BandRows).Select(_ => il.DeclareLocal(vector.Type))];

        Label nextBand = Here();
        foreach (LocalBuilder sum in sums)
        {
            il.Emit(OpCodes.Ldc_R8, 0.0);
            il.Emit(OpCodes.Call, vector.Broadcast);
            il.Emit(OpCodes.Stloc, sum);
        }

        EmitColumns(cells, sums);
        foreach (LocalBuilder sum in sums)
        {
            il.Emit(OpCodes.Ldloc, results);
            il.Emit(OpCodes.Ldloc, sum);
            il.Emit(OpCodes.Stobj, vector.Type);
            Advance(results, vector.Bytes);
        }

        RepeatWhileBelow(cells, OpCodes.Ldarg_3, nextBand);
        il.Emit(OpCodes.Ret);
    }

    private void EmitColumns(LocalBuilder cells, LocalBuilder[] sums)
    {
        LocalBuilder input = Copy(OpCodes.Ldarg_0);
        LocalBuilder x = il.DeclareLocal(vector.Type);

        Label nextColumn = Here();
        il.Emit(OpCodes.Ldloc, input);
        il.Emit(OpCodes.Ldobj, vector.Type);
        il.Emit(OpCodes.Stloc, x);
        for (int row = 0; row < BandRows; row++)
        {
            il.Emit(OpCodes.Ldloc, x);
            PushOffset(cells, row * CellBytes);
            il.Emit(OpCodes.Ldobj, isConstant ? typeof(double) : vector.Type);
            if (isConstant)
            {
                il.Emit(OpCodes.Call, vector.Broadcast);
            }

            il.Emit(OpCodes.Ldloc, sums[row]);
            il.Emit(OpCodes.Call, vector.Method(Op.Fma));
            il.Emit(OpCodes.Stloc, sums[row]);
        }

        Advance(cells, BandRows * CellBytes);
        Advance(input, vector.Bytes);
        RepeatWhileBelow(input, OpCodes.Ldarg_1, nextColumn);
    }

    private LocalBuilder Copy(OpCode loadArgument)
    {
        LocalBuilder pointer = il.DeclareLocal(typeof(nint));
        il.Emit(loadArgument);
        il.Emit(OpCodes.Stloc, pointer);
        return pointer;
    }

    private Label Here()
    {
        Label label = il.DefineLabel();
        il.MarkLabel(label);
        return label;
    }

    private void PushOffset(LocalBuilder pointer, int bytes)
    {
        il.Emit(OpCodes.Ldloc, pointer);
        il.Emit(OpCodes.Ldc_I4, bytes);
        il.Emit(OpCodes.Add);
    }

    private void Advance(LocalBuilder pointer, int bytes)
    {
        PushOffset(pointer, bytes);
        il.Emit(OpCodes.Stloc, pointer);
    }

    private void RepeatWhileBelow(LocalBuilder pointer, OpCode loadEnd, Label top)
    {
        il.Emit(OpCodes.Ldloc, pointer);
        il.Emit(loadEnd);
        il.Emit(OpCodes.Blt_Un, top);
    }
}
