namespace HpcSweep.Compiler;

/// <summary>Chooses the instructions for the jobs of one vector. They give the same bits as the IL.</summary>
/// <param name="schedule">The jobs.</param>
/// <param name="layout">Where their inputs lie.</param>
/// <param name="frame">The vector's place in its bundle.</param>
/// <param name="shared">The inputs that all vectors of the bundle have in common.</param>
/// <param name="operations">Takes the instructions.</param>
internal sealed class InstructionSelector(
    Schedule schedule,
    Layout layout,
    int frame,
    Dictionary<Node, MachineValue> shared,
    List<MachineOperation> operations)
{
    private static readonly Node SignBit = -0.0;
    private static readonly Node AllButSign = ~SignBit;

    private readonly Dictionary<int, MachineValue> valuesById = new(schedule.Jobs.Count);
    private readonly Dictionary<Node, MachineValue[]> matrixRows = [];

    /// <summary>The constants that these instructions may need, whatever the graph holds.</summary>
    public static Node[] OwnConstants => [SignBit, AllButSign, Node.True];

    public void Select(ReadOnlySpan<Job> jobs)
    {
        foreach (Job job in jobs)
        {
            if (job.Slot is not null)
            {
                operations.Add(new StoreOperation(AddressOf(job.Slot, frame), Read(job.Value)));
            }
            else if (job.IsCall)
            {
                CallHelper(job.Value);
            }
            else
            {
                valuesById[job.Value.Id] = job.Value is Slot ? Emit(Opcode.Move, job.Value) : Compute(job.Value);
            }
        }
    }

    public MachineValue Read(Node node)
    {
        if (valuesById.TryGetValue(node.Id, out MachineValue? value)
            || (node.Level <= Level.Bundle && shared.TryGetValue(node, out value)))
        {
            return value;
        }

        return node switch
        {
            _ when schedule.IsInlined(node) => Compute(node),
            { IsConstant: true } => shared[node] = new(new(Region.Constants, layout.Constants.ByteOffset(node.Number))),
            { Level: <= Level.Bundle } => shared[node] = new(AddressOf(layout.SlotOf(node), 0)),
            _ => valuesById[node.Id] = new(AddressOf(layout.SlotOf(node), frame)),
        };
    }

    public MachineValue Emit(Opcode opcode, params MachineValue[] inputs)
    {
        var result = new MachineValue();
        operations.Add(new ComputeOperation(opcode, result, inputs));
        return result;
    }

    private MachineValue Emit(Opcode opcode, params ReadOnlySpan<Node> inputs)
    {
        var read = new MachineValue[inputs.Length];
        for (int i = 0; i < inputs.Length; i++)
        {
            read[i] = Read(inputs[i]);
        }

        return Emit(opcode, read);
    }

    private MachineValue Compute(Node node)
    {
        (Node a, Node b) = (node.Operands[0], node.Operands[^1]);
        return node.Op switch
        {
            Op.Add => Emit(Opcode.Add, a, b),
            Op.Subtract => Emit(Opcode.Subtract, a, b),
            Op.Multiply => Emit(Opcode.Multiply, a, b),
            Op.Divide => Emit(Opcode.Divide, a, b),
            Op.Fma => Fma(a, node.Operands[1], b),
            Op.Negate => Emit(Opcode.Xor, a, SignBit),
            Op.Abs => Emit(Opcode.And, a, AllButSign),
            Op.Sqrt => Emit(Opcode.Sqrt, a),
            Op.Floor => Emit(Opcode.Floor, a),
            Op.Min or Op.Max => Extreme(node.Op == Op.Min ? Opcode.Min : Opcode.Max, a, b),
            Op.Less => Emit(Opcode.Less, a, b),
            Op.LessOrEqual => Emit(Opcode.LessOrEqual, a, b),
            Op.Equal => Emit(Opcode.Equal, a, b),
            Op.And when IsInlined(a, Op.Not) => Emit(Opcode.AndNot, a.Operands[0], b),
            Op.And when IsInlined(b, Op.Not) => Emit(Opcode.AndNot, b.Operands[0], a),
            Op.And => Emit(Opcode.And, a, b),
            Op.Or => Emit(Opcode.Or, a, b),
            Op.Xor => Emit(Opcode.Xor, a, b),
            Op.Not => Emit(Opcode.Xor, a, Node.True),
            Op.Select => Blend(a, node.Operands[1], b),
            Op.Shift => Shift(Read(a), (int)node.Detail!),
            Op.AddBits => Emit(Opcode.AddBits, a, b),
            Op.Element => matrixRows[a][(int)node.Detail!],
            _ => throw new InvalidOperationException($"{node.Op} has no instruction."),
        };
    }

    private MachineValue Fma(Node a, Node b, Node c)
    {
        bool IsNegation(Node node) => IsInlined(node, Op.Negate);
        Node Unsigned(Node node) => IsNegation(node) ? node.Operands[0] : node;

        return Emit(Opcode.Fma(IsNegation(a) != IsNegation(b), IsNegation(c)), Unsigned(a), Unsigned(b), Unsigned(c));
    }

    // The instructions for min and max give their second operand if either is NaN, or both are zeros.
    private MachineValue Extreme(Opcode extreme, Node a, Node b)
    {
        (Node bound, Node other) = a.IsConstant ? (a, b) : (b, a);
        if (bound.IsConstant && Math.Abs(bound.Number) > 0)
        {
            return Emit(extreme, bound, other);
        }

        (MachineValue x, MachineValue y) = (Read(a), Read(b));
        MachineValue[] bothWays = [Emit(extreme, x, y), Emit(extreme, y, x)];
        return extreme == Opcode.Min
            ? Emit(Opcode.Or, bothWays)
            : Emit(Opcode.Or, Emit(Opcode.And, bothWays), Emit(Opcode.Unordered, x, y));
    }

    private MachineValue Blend(Node mask, Node whenSet, Node otherwise)
    {
        if (IsInlined(mask, Op.Not))
        {
            return Blend(mask.Operands[0], otherwise, whenSet);
        }

        Node[] compared = IsInlined(mask, Op.Less) ? mask.Operands : [];
        return compared switch
        {
            [Node low, Node high] when whenSet.Equals(low) && otherwise.Equals(high) => Emit(Opcode.Min, low, high),
            [Node low, Node high] when whenSet.Equals(high) && otherwise.Equals(low) => Emit(Opcode.Max, high, low),
            _ when otherwise.Equals(Node.False) => Emit(Opcode.And, mask, whenSet),
            _ when whenSet.Equals(Node.False) => Emit(Opcode.AndNot, mask, otherwise),
            _ => Emit(layout.Vector.Lanes == 8 ? Opcode.BitwiseBlend : Opcode.Blend, otherwise, whenSet, mask),
        };
    }

    private MachineValue Shift(MachineValue input, int places)
    {
        var result = new MachineValue();
        operations.Add(new ShiftOperation(places, result, input));
        return result;
    }

    private void CallHelper(Node call)
    {
        int count = Math.Max(1, call.ElementCount);
        MachineValue[] results = matrixRows[call] = [.. Enumerable.Range(0, count).Select(_ => new MachineValue())];
        operations.Add(new HelperOperation(call, frame, results, Array.ConvertAll(call.Operands, Read)));
        valuesById[call.Id] = results[0];
    }

    private bool IsInlined(Node node, Op op) => node.Op == op && schedule.IsInlined(node);

    private Address AddressOf(Slot slot, int ofFrame) => new(Region.Frames, layout.ByteOffset(slot.Index, ofFrame));
}
