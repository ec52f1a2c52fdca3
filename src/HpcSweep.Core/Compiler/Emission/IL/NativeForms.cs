using System.Reflection;

namespace HpcSweep.Compiler;

/// <summary>A call that stands for a small tree of operations.</summary>
internal sealed record NativeCall(MethodInfo Method, Operand[] Operands);

/// <summary>Finds trees that x86 does in one instruction, with the same bits, but the JIT in several.</summary>
internal static class NativeForms
{
    public static NativeCall? Find(Operation operation, VectorType vector)
    {
        (string Name, Operand[] Operands)? form = (operation.Node.Op, operation.Operands) switch
        {
            (Op.Fma, [var a, var b, var c]) => SignedFma(a, b, c),
            (Op.Select, [Operation { Node.Op: Op.Less, Operands: [var low, var high] }, var a, var b]) =>
                Extreme(low, high, a, b),
            _ => null,
        };
        return form is var (name, operands) && vector.Native(name) is { } method ? new(method, operands) : null;
    }

    private static (string, Operand[]) SignedFma(Operand a, Operand b, Operand c)
    {
        string name = (IsNegation(a) != IsNegation(b), IsNegation(c)) switch
        {
            (false, false) => "MultiplyAdd",
            (false, true) => "MultiplySubtract",
            (true, false) => "MultiplyAddNegated",
            (true, true) => "MultiplySubtractNegated",
        };
        return (name, [Unsigned(a), Unsigned(b), Unsigned(c)]);
    }

    // These instructions give their second operand wherever the comparison fails, NaN included.
    private static (string, Operand[])? Extreme(Operand low, Operand high, Operand ifLess, Operand otherwise)
    {
        if (ifLess == low && otherwise == high)
        {
            return ("Min", [low, high]);
        }

        return ifLess == high && otherwise == low ? ("Max", [high, low]) : null;
    }

    private static bool IsNegation(Operand operand) => operand is Operation { Node.Op: Op.Negate };

    private static Operand Unsigned(Operand operand) =>
        IsNegation(operand) ? ((Operation)operand).Operands[0] : operand;
}
