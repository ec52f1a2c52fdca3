using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The gap of a switch as a sum of moving terms with fixed coefficients. That shows where two switches lie in the same
/// place: <c>I / N &gt; 0.01</c> and <c>I &gt; 0.01 * N</c> always do, and two swept levels do in some sets.
/// </summary>
internal sealed class GapTerms
{
    private const double Rounding = 1e-14;
    private const int MostNodes = 1000;

    private readonly Sum sum;

    public GapTerms(Node gap)
    {
        var sums = new Dictionary<Node, Sum>();
        Sum SumOf(Node node) => sums.GetValueOrDefault(node) ?? (node.IsMoving ? Alone(node) : new Sum([], node));

        List<Node> arithmetic = Traversal.OperandsFirst([gap], node => !node.IsMoving || !IsArithmetic(node));
        foreach (Node node in arithmetic.TakeLast(MostNodes))
        {
            sums[node] = node.Operands is [Node x, Node y, Node z] && node.Op == Op.Fma
                ? Expand(x * y, SumOf(x), SumOf(y)).Plus(SumOf(z))
                : Expand(node, SumOf(node.Operands[0]), SumOf(node.Operands[^1]));
        }

        sum = SumOf(gap);
    }

    /// <summary>Whether the two gaps differ only in their coefficients.</summary>
    public bool IsAlike(GapTerms other) =>
        sum.Terms.Count > 0 && sum.Terms.Keys.ToHashSet().SetEquals(other.sum.Terms.Keys);

    /// <summary>1 where this gap is a positive multiple of the other, -1 where a negative one, and else 0.</summary>
    public Node DirectionOf(GapTerms other)
    {
        (Sum mine, Sum theirs) = (sum, other.sum);
        if (!IsAlike(other))
        {
            return 0;
        }

        (Node atom, Node myLead) = mine.Terms.GetAt(0);
        Node theirLead = theirs.Terms[atom];
        Node IsInProportion(Node a, Node b) =>
            Abs((a * theirLead) - (b * myLead)) <= Rounding * Smaller(Abs(a * theirLead), Abs(b * myLead));

        Node isMultiple = IsInProportion(mine.Constant, theirs.Constant)
            & All(mine.Terms.Select(term => IsInProportion(term.Value, theirs.Terms[term.Key])));
        return Select(isMultiple, Sign(myLead * theirLead), 0);
    }

    private static bool IsArithmetic(Node node) =>
        node.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Divide or Op.Fma
        || node is { Op: Op.Select, Operands: [_, { IsConstant: true, Number: double.NaN }, _] };

    private static Sum Alone(Node atom) => new(new() { [atom] = 1 }, 0);

    private static Sum Expand(Node node, Sum a, Sum b) => node.Op switch
    {
        Op.Add => a.Plus(b),
        Op.Subtract => a.Plus(b.Times(-1)),
        Op.Negate => a.Times(-1),
        Op.Select => b,
        Op.Multiply when a.Terms.Count == 0 => b.Times(a.Constant),
        Op.Multiply when b.Terms.Count == 0 => a.Times(b.Constant),
        Op.Divide when b.Terms.Count == 0 => a.Times(1 / b.Constant),
        Op.Multiply when (a.Only, b.Only) is ({ } x, { } y) =>
            Alone(x.Id < y.Id ? x * y : y * x).Times(a.Terms[x] * b.Terms[y]),
        Op.Divide when a.Only is { } x => Alone(x / node.Operands[1]).Times(a.Terms[x]),
        _ => Alone(node),
    };

    private sealed record Sum(OrderedDictionary<Node, Node> Terms, Node Constant)
    {
        /// <summary>What moves, if the sum has just one term.</summary>
        public Node? Only => Terms.Count == 1 && Constant.Is(0) ? Terms.GetAt(0).Key : null;

        public Sum Times(Node factor) => new(
            new(Terms.Select(term => KeyValuePair.Create(term.Key, term.Value * factor))),
            Constant.Is(0) ? 0 : Constant * factor);

        public Sum Plus(Sum other)
        {
            var terms = new OrderedDictionary<Node, Node>(Terms);
            foreach ((Node atom, Node coefficient) in other.Terms)
            {
                terms[atom] = terms.GetValueOrDefault(atom, 0) + coefficient;
            }

            return new Sum(terms, Constant + other.Constant);
        }
    }
}
