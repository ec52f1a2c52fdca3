using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Rearranges derivatives so that all work on parameters is lifted out of them. This changes rounding, so it leaves
/// alone whatever rounding could decide: conditions, the arguments of functions, and denominators that may cancel.
/// </summary>
internal sealed class RateAlgebra
{
    private const int LongestFactoredSum = 16;

    // A factor of many products, such as a force of infection, takes its coefficient once and not in each of them.
    private const int FewestProductsToScaleOnce = 3;

    private readonly Dictionary<Node, List<Summand>> sums = [];
    private readonly Dictionary<Node, Node> values = [];
    private readonly HashSet<Node> subtracts = [];
    private readonly Dictionary<Node, int> uses;
    private readonly Dictionary<Node, int> divisions;
    private readonly Dictionary<Node, int> products;

    private RateAlgebra(IReadOnlyList<Node> rates)
    {
        List<Node> nodes = Traversal.Moving(rates);
        uses = Traversal.CountUses(nodes, rates);
        divisions = nodes.Where(node => node.Op == Op.Divide).CountBy(node => node.Operands[1]).ToDictionary();
        products = Traversal.CountUses(nodes.Where(MultipliesMovingValues), []);
        foreach (Node node in nodes)
        {
            sums[node] = Expand(node);
            bool passesOn = node.Op is Op.Add or Op.Multiply or Op.Divide or Op.Select;
            if (node.Op is Op.Subtract or Op.Negate || (passesOn && node.Operands.Any(Subtracts)))
            {
                subtracts.Add(node);
            }
        }
    }

    public static LinearForm[] Simplify(IReadOnlyList<Node> rates)
    {
        var algebra = new RateAlgebra(rates);
        List<Summand>[] sums = [.. rates.Select(algebra.Take)];
        Node[] atoms = [.. sums.SelectMany(sum => sum).Select(summand => summand.Atom)];
        Dictionary<Node, int> atomUses = Traversal.CountUses(Traversal.Moving(atoms), atoms);
        return Array.ConvertAll(sums, sum => new LinearForm(FactorOut(sum, atomUses)));
    }

    /// <summary>The rates just as they are written.</summary>
    public static LinearForm[] Keep(IEnumerable<Node> rates) =>
        [.. rates.Select(rate => new LinearForm([rate.IsMoving ? Summand.Moving(rate) : Summand.Fixed(rate)]))];

    // c x - x z becomes x (c - z), which trades a multiplication for an addition, unless x z is needed anyway.
    private static List<Summand> FactorOut(List<Summand> sum, Dictionary<Node, int> atomUses)
    {
        List<Summand> result = [.. sum];
        foreach (Summand product in sum.Count <= LongestFactoredSum ? sum : [])
        {
            bool isCandidate = product.Atom.Op == Op.Multiply && Identities.IsUnit(product.Coefficient);
            int linear = result.FindIndex(other => other.Atom is Slot && product.Atom.Operands.Contains(other.Atom));
            if (isCandidate && atomUses[product.Atom] == 1 && linear >= 0)
            {
                Node shared = result[linear].Atom;
                Node other = product.Atom.Operands[product.Atom.Operands[0] == shared ? 1 : 0];
                result[linear] = Summand.Moving(shared * (result[linear].Coefficient + (product.Coefficient * other)));
                result.Remove(product);
            }
        }

        return result;
    }

    private static bool MultipliesMovingValues(Node node) =>
        node is { Op: Op.Multiply, Operands: [{ IsMoving: true }, { IsMoving: true }] };

    private static List<Summand> Join(List<Summand> a, List<Summand> b)
    {
        (List<Summand> longer, List<Summand> shorter) = a.Count >= b.Count ? (a, b) : (b, a);
        longer.AddRange(shorter);
        return longer;
    }

    private static List<Summand> Negate(List<Summand> sum) => sum.ConvertAll(summand => summand.Negated());

    private List<Summand> Expand(Node node) => (node.Op, node.Operands) switch
    {
        (Op.Add, [Node a, Node b]) => Join(Take(a), Take(b)),
        (Op.Subtract, [Node a, Node b]) => Join(Take(a), Negate(Take(b))),
        (Op.Negate, [Node a]) => Negate(Take(a)),
        (Op.Multiply, [Node a, Node b]) => [Single(a).Times(Single(b))],
        (Op.Divide, [Node a, Node b]) => [Quotient(Single(a), b)],
        (Op.Select, [Node mask, Node a, Node b]) => [Summand.Moving(Select(mask, ValueOf(a), ValueOf(b)))],
        _ => [Summand.Moving(node)],
    };

    private Summand Quotient(Summand numerator, Node denominator)
    {
        if (!denominator.IsMoving)
        {
            return numerator.Times(Summand.Fixed(1 / denominator));
        }

        bool sharesReciprocal = divisions[denominator] > 1;

        // Where nothing is subtracted, rounding does not decide whether a denominator is zero.
        if (!Subtracts(denominator))
        {
            denominator = ValueOf(denominator);
        }

        return numerator with
        {
            Atom = sharesReciprocal ? numerator.Atom * (1 / denominator) : numerator.Atom / denominator,
        };
    }

    private bool Subtracts(Node node) => node.Number < 0 || subtracts.Contains(node);

    // A sum that is used once merges into its user. One that is shared is computed once, and becomes an atom.
    private List<Summand> Take(Node node) => node.IsMoving && uses[node] == 1 ? sums[node] : [Single(node)];

    private Summand Single(Node node)
    {
        if (!node.IsMoving)
        {
            return Summand.Fixed(node);
        }

        if (sums[node] is [Summand only] && products.GetValueOrDefault(node) < FewestProductsToScaleOnce)
        {
            return only;
        }

        Node value = ValueOf(node);
        return value.IsMoving ? Summand.Moving(value) : Summand.Fixed(value);
    }

    private Node ValueOf(Node node)
    {
        if (!node.IsMoving)
        {
            return node;
        }

        return values.TryGetValue(node, out Node? value) ? value : values[node] = new LinearForm(sums[node]).Value;
    }
}
