using HpcSweep.Language;
using HpcSweep.Matrices;

namespace HpcSweep.Definition;

/// <summary>Works out expressions of parameters in plain scalar arithmetic, for constants and checks.</summary>
internal static class ConstantFolder
{
    /// <summary>The value, or null if it needs a name that <paramref name="valueOf"/> lacks, or needs a run.</summary>
    public static double? Evaluate(Expr expression, Func<string, double?> valueOf) => expression switch
    {
        NumberExpr number => number.Value,
        NameExpr name => valueOf(name.Name),
        FunctionExpr call => Evaluate(call.Argument, valueOf) is double x ? call.Function.Value(x) : null,
        SpectralRadiusExpr matrix => SpectralRadius(matrix.Cells, valueOf),
        ChainExpr chain => Fold(chain.First, chain.Links, valueOf),
        OperationExpr { Operands: [var only] } operation =>
            Evaluate(only, valueOf) is double x ? Apply(operation.Operator, x) : null,
        OperationExpr { Operands: [var left, var right] } operation =>
            Fold(left, [new ChainLink(operation.Operator, right)], valueOf),
        OperationExpr { Operands: [var condition, var whenTrue, var whenFalse] } => Evaluate(condition, valueOf) switch
        {
            null => null,
            double.NaN => double.NaN,
            0 => Evaluate(whenFalse, valueOf),
            _ => Evaluate(whenTrue, valueOf),
        },
        _ => null,
    };

    /// <summary>The value of an expression that names nothing, or null.</summary>
    public static double? Evaluate(Expr expression) => Evaluate(expression, _ => null);

    private static double? SpectralRadius(IReadOnlyList<Expr> cells, Func<string, double?> valueOf)
    {
        double[] values = [.. cells.Select(cell => Evaluate(cell, valueOf)).OfType<double>()];
        int size = (int)Math.Sqrt(cells.Count);
        return values.Length == cells.Count ? new Spectrum(size).Radius(values, size) : null;
    }

    private static double? Fold(Expr first, IReadOnlyList<ChainLink> links, Func<string, double?> valueOf)
    {
        double? result = Evaluate(first, valueOf);
        foreach (ChainLink link in links)
        {
            if (result is not double left || Evaluate(link.Operand, valueOf) is not double right)
            {
                return null;
            }

            result = Apply(link.Operator, left, right);
        }

        return result;
    }

    public static double Apply(Operator operation, double x) => operation switch
    {
        Operator.IsMissing => Truth(double.IsNaN(x)),
        _ when double.IsNaN(x) => double.NaN,
        Operator.Negate => -x,
        Operator.Not => Truth(x == 0),
        Operator.Abs => Math.Abs(x),
        Operator.Sign => Math.Sign(x),
        Operator.Floor => Math.Floor(x),
        Operator.Ceil => Math.Ceiling(x),
        Operator.Round => Math.Round(x, MidpointRounding.AwayFromZero) + 0.0,
        Operator.Sqrt => Math.Sqrt(x),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    public static double Apply(Operator operation, double a, double b) => operation switch
    {
        // As in SQL, one side may settle the answer even though the other is missing.
        Operator.And when a == 0 || b == 0 => 0,
        Operator.Or when Math.Abs(a) > 0 || Math.Abs(b) > 0 => 1,
        _ when double.IsNaN(a) || double.IsNaN(b) => double.NaN,
        Operator.And => 1,
        Operator.Or => 0,
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        Operator.Power => Math.Pow(a, b),
        Operator.Mod => Modulo.Of(a, b),
        Operator.Min => Math.Min(a, b),
        Operator.Max => Math.Max(a, b),
        Operator.Less => Truth(a < b),
        Operator.LessOrEqual => Truth(a <= b),
        Operator.Greater => Truth(a > b),
        Operator.GreaterOrEqual => Truth(a >= b),
        Operator.Equal => Truth(a == b),
        Operator.NotEqual => Truth(a != b),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    private static double Truth(bool holds) => holds ? 1 : 0;
}
