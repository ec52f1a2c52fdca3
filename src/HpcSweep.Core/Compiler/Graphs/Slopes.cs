using HpcSweep.Language;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Differentiates expressions in one direction, such as along the trajectory, by the chain rule.</summary>
/// <param name="rates">The slopes of what moves in that direction, such as time and the states.</param>
/// <param name="lowest">Whatever lies below this level stands still.</param>
internal sealed class Slopes(IEnumerable<KeyValuePair<Node, Node>> rates, Level lowest = Level.Moving)
{
    // A function that is steeper than this is about to overflow, or is a root at zero.
    private const double Steepest = 1e290;

    private const double DifferenceShare = 1e-5;

    private Dictionary<Node, Node> known = new(rates);

    // What may be infinite in a sound model, as K / D is at D = 0 in a Hill function.
    private readonly HashSet<Node> unbounded = [];

    /// <summary>What stands for the unknown slope of a procedure's result.</summary>
    public Node OfProcedures { get; init; } = double.NaN;

    public Node Of(Node value)
    {
        foreach (Node node in Traversal.OperandsFirst([value], node => node.Level < lowest || known.ContainsKey(node)))
        {
            known[node] = SlopeFromOperands(node);
            if (MayBeInfinite(node))
            {
                unbounded.Add(node);
            }
        }

        return Known(value);
    }

    /// <summary>The slopes in one variable alone, of the nodes that depend on it.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="dependents">Those nodes, each after its operands. <see cref="Of"/> must have seen them.</param>
    public Dictionary<Node, Node> InVariable(Node variable, IEnumerable<Node> dependents)
    {
        known = new() { [variable] = 1 };
        foreach (Node node in dependents)
        {
            known[node] = SlopeFromOperands(node);
        }

        return known;
    }

    // An exact zero is dropped, so that an infinite factor beside it cannot make the slope NaN.
    private static Node Scale(Node slope, Node factor) => slope.Is(0) ? 0 : slope * factor;

    // Where a value is finite and its function is not, as in 1 / (1 + exp(1000)), the slope must not be NaN.
    private static Node Finite(Node slope) => slope.Is(0) ? 0 : Select(Abs(slope) < Steepest, slope, 0);

    private static Node OfCall(Node call, Node a, Node b, Node da, Node db)
    {
        var function = (LaneFunction)call.Detail!;
        if (function == LaneFunction.Power)
        {
            Node logarithm = Call(LaneFunction.Of(MathFunction.Named("log")), a);
            return Finite(Scale(da, b * Call(function, a, b - 1))) + Finite(Scale(db, call * logarithm));
        }

        return function == LaneFunction.Mod
            ? da - Scale(db, Floor(a / b))
            : Finite(da * (function.Slope is { } slope ? Call(slope, a) : Curvature(function, call, a)));
    }

    // The share of a slide is made of slopes, and has a slope itself.
    private static Node Curvature(LaneFunction derivative, Node slope, Node x)
    {
        Node value = Call(derivative.Primitive!, x);
        Node apart = DifferenceShare * Abs(x);
        return derivative.Primitive!.Name switch
        {
            "exp" or "expm1" => slope,
            "log" or "log1p" => -(slope * slope),
            "log2" or "log10" => -slope / x,
            "sin" or "cos" => -value,
            "sinh" or "cosh" => value,
            "tan" => 2 * value * slope,
            "tanh" => -2 * value * slope,
            "asin" or "acos" => x * slope * slope * slope,
            "atan" => -2 * x * slope * slope,
            "erf" => -2 * x * slope,
            "logit" => ((2 * x) - 1) * slope * slope,
            _ => (Call(derivative, x + apart) - Call(derivative, x - apart)) / (2 * apart),
        };
    }

    // A Jacobian moves one element of the vector at a time, and then only one column of the matrix counts.
    private static Node OfDot(Node slopes, Node weights)
    {
        (Node Slope, Node Weight)[] terms = [.. slopes.Operands.Zip(weights.Operands).Where(term => !term.First.Is(0))];
        return terms.Length == slopes.Operands.Length
            ? Dot(slopes, weights)
            : terms.Aggregate((Node)0, (sum, term) => Fma(term.Weight, term.Slope, sum));
    }

    private Node Known(Node node) => known.GetValueOrDefault(node, 0);

    private Node SlopeFromOperands(Node node) =>
        node.Op != Op.Pick && node.Operands.All(operand => Known(operand).Is(0)) ? 0 : Differentiate(node);

    private bool MayBeInfinite(Node node) =>
        node is { Op: Op.Call } or { Op: Op.Divide, Operands: [_, { IsConstant: false }] }
        || node.Operands.Any(unbounded.Contains);

    private Node Differentiate(Node node)
    {
        Node a = node.Operands[0];
        Node b = node.Operands.ElementAtOrDefault(1) ?? a;
        Node da = Known(a);
        Node db = Known(b);
        Node dLast = Known(node.Operands[^1]);
        return node.Op switch
        {
            Op.Add => da + db,
            Op.Subtract => db.Is(0) ? da : da + -db,
            Op.Multiply => Scale(da, b) + Scale(db, a),
            Op.Fma => Scale(da, b) + Scale(db, a) + dLast,
            Op.Divide when db.Is(0) => da * (1 / b),
            Op.Divide when unbounded.Contains(b) => Finite((da - (db * node)) * (1 / b)),
            Op.Divide => (da - (db * node)) * (1 / b),
            Op.Negate => -da,
            Op.Abs => Select(a < 0, -da, da),
            Op.Sqrt => Finite(da * (0.5 / node)),
            Op.Min => Select(b < a, db, da),
            Op.Max => Select(b > a, db, da),
            Op.Select => Select(a, db, dLast),
            Op.Call => OfCall(node, a, b, da, db),
            Op.Pack or Op.ArrayOf => node.With(Array.ConvertAll(node.Operands, Known)),
            Op.Dot => OfDot(da, b),
            Op.Pick => OfEntry((LookupTable)node.Detail!, a),
            Op.And when da.Is(0) || db.Is(0) => da.Is(0) ? db & a : da & b,
            Op.Floor or Op.Rank or Op.Less or Op.LessOrEqual or Op.Equal => 0,
            Op.Apply => OfProcedures,
            Op.Element when a.Op == Op.Apply => da,

            // A zero here would pass for an answer.
            _ => double.NaN,
        };
    }

    // A curve's times and values may themselves move.
    private Node OfEntry(LookupTable table, Node index)
    {
        Node[] slopes = table.Level < lowest ? [] : [.. table.Entries.Select(Of)];
        return Array.TrueForAll(slopes, slope => slope.Is(0)) ? 0 : new LookupTable(slopes).At(index);
    }
}
