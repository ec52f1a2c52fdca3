using HpcSweep.Language;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>What each operator of the language means.</summary>
/// <param name="switches">Null where time stands still or is only sampled, so that no step needs to end.</param>
internal sealed class Operations(TimeSwitches? switches)
{
    private const int LargestProductPower = 16;
    private const int DeepestClamp = 6;

    public Term Apply(Operator op, Term a) => op switch
    {
        Operator.Negate => Negate(a),
        Operator.Not => new Term(a.Truth.Not()),
        Operator.Abs => Kink(Abs(a.Number), a, Negate(a), takeLarger: true),
        Operator.Sign => new Term(SideOf(a, new Term(0)) ?? SignOf(a.Number)),
        Operator.Floor => RoundDown(a),
        Operator.Ceil => Negate(RoundDown(Negate(a))),
        Operator.Round => Round(a),
        Operator.Sqrt => new Term(Sqrt(a.Number)),
        Operator.IsMissing => new Term(new Truth(a.Number.IsNaN(), ~a.Number.IsNaN())),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "It does not take one operand."),
    };

    public Term Apply(Operator op, Term a, Term b) => op switch
    {
        Operator.Add => new Term(a.Number + b.Number, Lines(a, b)?.A.Plus(b.Line!)),
        Operator.Subtract when b.Headroom is var (level, distance) && level.Equals(a.Number) => new Term(distance),
        Operator.Subtract when a.Headroom is var (level, distance) && level.Equals(b.Number) => new Term(-distance),
        Operator.Subtract => new Term(a.Number - b.Number, Lines(a, b)?.A.Minus(b.Line!)),
        Operator.Multiply => new Term(a.Number * b.Number, Scaled(a, b) ?? Scaled(b, a)),
        Operator.Divide => Divide(a, b),
        Operator.Power => new Term(Power(a.Number, b.Number)),
        Operator.Mod => Mod(a, b),
        Operator.Min => Kink(Min(a.Number, b.Number), a, b, takeLarger: false),
        Operator.Max => Kink(Max(a.Number, b.Number), a, b, takeLarger: true),
        Operator.Less => new Term(Less(a, b)),
        Operator.LessOrEqual => new Term(Less(b, a).Not()),
        Operator.Greater => new Term(Less(b, a)),
        Operator.GreaterOrEqual => new Term(Less(a, b).Not()),
        Operator.Equal => new Term(Equal(a, b)),
        Operator.NotEqual => new Term(Equal(a, b).Not()),
        Operator.And => new Term(a.Truth.And(b.Truth)),
        Operator.Or => new Term(a.Truth.Or(b.Truth)),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "It does not take two operands."),
    };

    /// <summary>Operators of one rank, applied from the left.</summary>
    public Term Chain(Term first, (Operator Operator, Term Operand)[] links)
    {
        bool isSum = Array.TrueForAll(links, link => link.Operator is Operator.Add or Operator.Subtract);
        if (isSum && links.Length + 1 >= WeightedSum.FewestTerms)
        {
            Term[] terms =
                [first, .. links.Select(link => link.Operator == Operator.Add ? link.Operand : Negate(link.Operand))];
            bool isLineInTime = Array.TrueForAll(terms, term => term.Line is not null);
            if (!isLineInTime && WeightedSum.Of(Array.ConvertAll(terms, term => term.Number)) is { } sum)
            {
                return new Term(sum);
            }
        }

        return links.Aggregate(first, (left, link) => Apply(link.Operator, left, link.Operand));
    }

    public static Term If(Term condition, Term a, Term b)
    {
        bool staysStraight = !condition.Number.IsMoving && Lines(a, b) is not null;
        TimeLine? line = staysStraight ? TimeLine.Choose(condition.Truth, a.Line!, b.Line!) : null;
        return new Term(condition.Truth.Choose(a.Number, b.Number), line);
    }

    private static Term Negate(Term a) => new(-a.Number, a.Number.IsMoving ? a.Line?.Times(-1) : null);

    private static Term Divide(Term a, Term b) =>
        new(a.Number / b.Number, a.Number.IsMoving && !b.Number.IsMoving ? a.Line?.Over(b.Number) : null);

    private static TimeLine? Scaled(Term line, Term factor) =>
        line.Number.IsMoving && !factor.Number.IsMoving ? line.Line?.Times(factor.Number) : null;

    // Both as lines in time, if they are, and if at least one of them moves.
    private static (TimeLine A, TimeLine B)? Lines(Term a, Term b) =>
        (a.Number.IsMoving || b.Number.IsMoving) && a.Line is { } lineA && b.Line is { } lineB ? (lineA, lineB) : null;

    private static Node Power(Node x, Node exponent)
    {
        if (exponent.Is(0.5))
        {
            return Sqrt(x);
        }

        // A square is exact either way. Higher products round more often, so they are kept for the hot loop.
        double size = Math.Abs(exponent.Number);
        bool isSmallWhole = exponent.IsConstant && double.IsInteger(size) && size is >= 1 and <= LargestProductPower;
        if (exponent.Is(2) || (isSmallWhole && x.IsMoving))
        {
            return exponent.Number > 0 ? Product(x, (int)size) : 1 / Product(x, (int)size);
        }

        return Call(LaneFunction.Power, x, exponent);
    }

    private static Node Product(Node x, int factors)
    {
        if (factors == 1)
        {
            return x;
        }

        Node root = Product(x, factors / 2);
        return factors % 2 == 0 ? root * root : root * root * x;
    }

    private static Truth Less(Node a, Node b) => Plateaus.Less(Unclamped(a, Op.Min, b), Unclamped(b, Op.Max, a));

    private static Node SignOf(Node x) => Select(Less(0, x).Holds, 1, Select(Less(x, 0).Holds, -1, Abs(x)));

    // max(x, 0) > 0 is x > 0. Written so, it has a gap that goes on through zero, where a crossing can be located.
    private static Node Unclamped(Node x, Op clamp, Node level, int depth = 0)
    {
        if (!x.IsMoving || depth > DeepestClamp)
        {
            return x;
        }

        Node Inner(Node operand) => Unclamped(operand, clamp, level, depth + 1);
        bool isScaled = x.Op is Op.Multiply or Op.Divide && x.Operands.Any(factor => factor.Number > 0);
        return x switch
        {
            { Operands: [Node a, Node b] } when x.Op == clamp && b.Equals(level) => Inner(a),
            { Operands: [Node a, Node b] } when x.Op == clamp && a.Equals(level) => Inner(b),
            { Op: Op.Min or Op.Max } => x.With(Array.ConvertAll(x.Operands, Inner)),
            { Operands: [Node a, Node b] } when isScaled && level.Is(0) =>
                x.With([Inner(a), x.Op == Op.Multiply ? Inner(b) : b]),
            _ => x,
        };
    }

    // The sign of a - b, if it changes only at a time that is known in advance.
    private Node? SideOf(Term a, Term b) =>
        Lines(a, b) is var (lineA, lineB) ? switches?.Side(lineA.Minus(lineB), 0) : null;

    private Truth Less(Term a, Term b) => SideOf(a, b) is { } side
        ? new Truth(side < 0, side >= 0)
        : Less(a.Number, b.Number);

    private Truth Equal(Term a, Term b)
    {
        (Node x, Node y) = SideOf(a, b) is { } side ? (side, 0) : (a.Number, b.Number);
        if (Plateaus.Exist(x, y))
        {
            return Less(x, y).Or(Less(y, x)).Not();
        }

        return new Truth(x.EqualTo(y), ~(x.EqualTo(y) | x.IsNaN() | y.IsNaN()));
    }

    // The value is continuous and needs no switch, but a step across the kink would lose its order.
    private Term Kink(Node value, Term a, Term b, bool takeLarger)
    {
        if (SideOf(a, b) is not { } side)
        {
            return new Term(value);
        }

        var isLarger = new Truth(side >= 0, side < 0);
        return new Term(value, TimeLine.Choose(takeLarger ? isLarger : isLarger.Not(), a.Line!, b.Line!));
    }

    // Adding a half would itself round, so the whole halves are counted instead.
    private Term Round(Term a)
    {
        Term halves = Apply(Operator.Floor, Apply(Operator.Multiply, new Term(2), Apply(Operator.Abs, a)));
        Term size = Apply(Operator.Ceil, Apply(Operator.Multiply, new Term(0.5), halves));
        return If(Apply(Operator.Less, a, new Term(0)), Apply(Operator.Subtract, new Term(0), size), size);
    }

    private Term RoundDown(Term a) => new(WholePart(a) ?? Floor(a.Number));

    private Node? WholePart(Term a) =>
        a.Number.IsMoving && a.Line is { } line ? switches?.Interval(line, Floor, whole => whole) : null;

    private Term Mod(Term a, Term divisor)
    {
        Term quotient = Divide(a, divisor);
        if (WholePart(quotient) is not { } turns)
        {
            return new Term(Call(LaneFunction.Mod, a.Number, divisor.Number));
        }

        return new Term(a.Number - (turns * divisor.Number), quotient.Line!.Above(turns, a.Line!));
    }
}
