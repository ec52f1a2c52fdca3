using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>Rewrites that change no result, apart from the sign of a zero.</summary>
internal static class Identities
{
    /// <summary>The value of an operation on constants, with the bits that the kernel would give.</summary>
    public static Node Evaluate(Op op, ReadOnlySpan<Node> operands, object? detail)
    {
        Node first = operands[0];
        Node last = operands[^1];
        double a = first.Number;
        double b = last.Number;
        return op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Fma => Math.FusedMultiplyAdd(a, operands[1].Number, b),
            Op.Negate => -a,
            Op.Abs => Math.Abs(a),
            Op.Sqrt => Math.Sqrt(a),
            Op.Floor => Math.Floor(a),
            Op.Min => Math.Min(a, b),
            Op.Max => Math.Max(a, b),
            Op.Less => Mask(a < b),
            Op.LessOrEqual => Mask(a <= b),
            Op.Equal => Mask(a == b),
            Op.And => BitConverter.Int64BitsToDouble(first.Bits & last.Bits),
            Op.Or => BitConverter.Int64BitsToDouble(first.Bits | last.Bits),
            Op.Xor => BitConverter.Int64BitsToDouble(first.Bits ^ last.Bits),
            Op.Not => BitConverter.Int64BitsToDouble(~first.Bits),
            Op.Select => first.Bits == 0 ? last : operands[1],
            Op.Shift => BitConverter.Int64BitsToDouble(Shift(first.Bits, (int)detail!)),
            Op.AddBits => BitConverter.Int64BitsToDouble(first.Bits + last.Bits),
            Op.Call => ((LaneFunction)detail!).Apply(a, b),
            _ => throw new InvalidOperationException($"{op} is only used on values that move."),
        };
    }

    /// <summary>What the value of such an operation lacks of the exact result, if it is plain arithmetic.</summary>
    public static double RemainderOf(Op op, ReadOnlySpan<Node> operands, double value)
    {
        static DoubleDouble Exact(Node constant) => new(constant.Number, constant.Remainder);

        DoubleDouble exact = op switch
        {
            Op.Add => Exact(operands[0]) + Exact(operands[1]),
            Op.Subtract => Exact(operands[0]) - Exact(operands[1]),
            Op.Multiply => Exact(operands[0]) * Exact(operands[1]),
            Op.Divide => Exact(operands[0]) / Exact(operands[1]),
            Op.Fma => (Exact(operands[0]) * Exact(operands[1])) + Exact(operands[2]),
            Op.Negate => -Exact(operands[0]),
            Op.Select => Exact(operands[operands[0].Bits == 0 ? 2 : 1]),
            _ => new(value),
        };
        return (exact - new DoubleDouble(value)).Value;
    }

    /// <summary>A shorter expression for the same value, or null if there is none.</summary>
    public static Node? Shorten(Op op, ReadOnlySpan<Node> operands)
    {
        Node a = operands[0];
        Node b = operands.Length > 1 ? operands[1] : a;
        return op switch
        {
            Op.Add when a.Is(0) => b,
            Op.Add or Op.Subtract when b.Is(0) => a,
            Op.Add when a.Op == Op.Negate && b.Op == Op.Negate => -(a.Operands[0] + b.Operands[0]),
            Op.Add when a.Op == Op.Negate => b - a.Operands[0],
            Op.Add when b.Op == Op.Negate => a - b.Operands[0],
            Op.Subtract when b.Op == Op.Negate => a + b.Operands[0],
            Op.Subtract when a.Op == Op.Negate => -(a.Operands[0] + b),
            Op.Multiply => ShortenProduct(a, b) ?? ShortenProduct(b, a),
            Op.Divide when b.IsConstant && double.IsPow2(Math.Abs(b.Number)) && double.IsNormal(b.Number) =>
                a * (1 / b.Number),
            Op.Fma when IsUnit(a) || IsUnit(b) || operands[2].Is(0) => (a * b) + operands[2],
            Op.Negate or Op.Not when a.Op == op => a.Operands[0],
            Op.And => ShortenLogic(a, b, Node.True, Node.False) ?? ShortenLogic(b, a, Node.True, Node.False),
            Op.Or => ShortenLogic(a, b, Node.False, Node.True) ?? ShortenLogic(b, a, Node.False, Node.True),
            Op.Select when a.IsConstant => a.Bits == 0 ? operands[2] : b,
            Op.Select when b.Equals(operands[2]) => b,
            _ => null,
        };
    }

    public static bool IsUnit(Node node) => node.Is(1) || node.Is(-1);

    private static long Shift(long bits, int places) => places > 0 ? bits << places : bits >>> -places;

    private static Node Mask(bool holds) => holds ? Node.True : Node.False;

    private static Node? ShortenProduct(Node a, Node b)
    {
        if (b.Is(1))
        {
            return a;
        }

        return b.Is(-1) ? -a : null;
    }

    private static Node? ShortenLogic(Node a, Node b, Node neutral, Node absorbing)
    {
        if (b.Equals(neutral) || b.Equals(a))
        {
            return a;
        }

        return b.Equals(absorbing) ? absorbing : null;
    }
}
