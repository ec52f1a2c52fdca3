using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The slopes of secants from the point where some variables are zero. An expression is exactly its value there, plus
/// each variable times its slope. The slopes keep their digits however small the variables are, and at zero they are
/// the derivatives. A factor that does not vanish with the variables keeps its present value, so the slope of
/// <c>(N - I) * I</c> is <c>N - I</c>.
/// </summary>
internal sealed class Secants
{
    // Where a function changes by less than this share, its slope halfway is better than a quotient of differences.
    private const double SmallChange = 1e-5;

    private readonly Slot[] directions;
    private readonly Slot argument;
    private readonly ZeroLimit zero;

    // For each node that depends on the variables, its change since zero. That is linear in the directions.
    private readonly Dictionary<Node, Node> changes = [];

    // The sum of the variables that a node reads, and the same sum of their directions.
    private readonly Dictionary<Node, (Node Amount, Node Direction)> readings = [];
    private readonly Dictionary<Node, (Node AtZero, Node Change)> branches = [];
    private readonly HashSet<Node> seen = [];

    /// <param name="graph">The graph of the variables.</param>
    /// <param name="variables">The variables.</param>
    /// <param name="isExact">Whether a jump right at zero, as of <c>x &gt; 0</c>, counts in the slopes.</param>
    public Secants(Graph graph, IReadOnlyList<Slot> variables, bool isExact = false)
    {
        directions = graph.NewSlots(variables.Count);
        argument = graph.NewSlot();
        zero = new ZeroLimit(variables, isExact);
        foreach ((Slot variable, Slot direction) in variables.Zip(directions))
        {
            changes[variable] = direction;
            readings[variable] = (variable, direction);
        }
    }

    public Node AtZero(Node value) => zero.Of(value);

    /// <summary>A row for each value, and a column for each of as many variables.</summary>
    public SparseMatrix Of(IReadOnlyList<Node> values)
    {
        foreach (Node node in Traversal.OperandsFirst(values, node => !node.IsMoving || !seen.Add(node)))
        {
            Node[] dependent = [.. node.Operands.Distinct().Where(readings.ContainsKey)];
            if (dependent.Length > 0)
            {
                readings[node] = (
                    dependent.Aggregate((Node)0, (sum, operand) => sum + readings[operand].Amount),
                    dependent.Aggregate((Node)0, (sum, operand) => sum + readings[operand].Direction));
                changes[node] = FindChange(node);
            }
        }

        return Jacobian.Differentiate([.. values.Select(Change)], directions);
    }

    private static Node Times(Node a, Node b) => a.Is(0) || b.Is(0) ? 0 : a * b;

    private Node Change(Node node) => changes.GetValueOrDefault(node, 0);

    private Node FindChange(Node node) => (node.Op, node.Operands) switch
    {
        (Op.Add, [Node a, Node b]) => Change(a) + Change(b),
        (Op.Subtract, [Node a, Node b]) => Change(a) - Change(b),
        (Op.Negate, [Node a]) => -Change(a),
        (Op.Multiply, [Node a, Node b]) => OfProduct(a, b),
        (Op.Fma, [Node a, Node b, Node c]) => OfProduct(a, b) + Change(c),
        (Op.Divide, [Node a, Node b]) when AtZero(a).Is(0) || Change(b).Is(0) => Change(a) / b,
        (Op.Divide, [Node a, Node b]) => UnlessInfinite(node, (Change(a) - Times(AtZero(node), Change(b))) / b),
        (Op.Pack, _) => node.With(Array.ConvertAll(node.Operands, Change)),
        (Op.Dot, [Node values, Node weights]) => Dot(Change(values), weights),
        (Op.Select, _) => OfChoice(node),
        (Op.Call or Op.Sqrt or Op.Abs or Op.Min or Op.Max, _) => UnlessInfinite(node, OfFunction(node)),
        (Op.Floor or Op.Rank or Op.Pick, _) => Shared(node - AtZero(node), node),
        _ => 0,
    };

    // A jump has no slope, so the variables that a node reads answer for it alike.
    private Node Shared(Node jump, Node reader) => Times(jump / readings[reader].Amount, readings[reader].Direction);

    // As in the Hill function 1 / (1 + K / I), a value may be finite at zero though its parts are not.
    private Node UnlessInfinite(Node node, Node change) => Select(
        All(node.Operands.Select(operand => Abs(AtZero(operand)) < double.PositiveInfinity)),
        change,
        Shared(node - AtZero(node), node));

    private Node OfProduct(Node a, Node b)
    {
        (Node a0, Node b0) = (AtZero(a), AtZero(b));
        if (Change(a).Is(0) || Change(b).Is(0) || a0.Is(0) != b0.Is(0))
        {
            return Change(b).Is(0) || (a0.Is(0) && !b0.Is(0)) ? Times(Change(a), b) : Times(Change(b), a);
        }

        // Any weight is exact. This one is 1 if only the first factor vanishes, and 0 if only the second does.
        (Node first, Node second) = (Abs(Times(b0, a)), Abs(Times(a0, b)));
        Node weight = Select(first + second > 0, first / (first + second), 0.5);
        return (Change(a) * ((weight * b) + ((1 - weight) * b0))) + (Change(b) * (((1 - weight) * a) + (weight * a0)));
    }

    // The branch that is taken now is followed to zero, where another may be taken.
    private Node OfChoice(Node node)
    {
        (Node AtZero, Node Change) Branch(Node x) => branches.GetValueOrDefault(x, (AtZero(x), Change(x)));

        Node mask = node.Operands[0];
        ((Node a0, Node ofA), (Node b0, Node ofB)) = (Branch(node.Operands[1]), Branch(node.Operands[2]));
        (Node atZero, Node change) = branches[node] = (Select(mask, a0, b0), Select(mask, ofA, ofB));
        Node reader = readings.ContainsKey(mask) ? mask : node;
        return atZero.Equals(AtZero(node)) ? change : change + Shared(atZero - AtZero(node), reader);
    }

    // One operand after another goes from its value at zero to its present one.
    private Node OfFunction(Node node)
    {
        Node[] operands = Array.ConvertAll(node.Operands, AtZero);
        Node change = 0;
        foreach ((int i, Node to) in node.Operands.Index().Where(operand => changes.ContainsKey(operand.Item)))
        {
            Node At(Node x) => node.With([.. operands[..i], x, .. operands[(i + 1)..]]);

            Node from = operands[i];
            Node slope = new Slopes([new(argument, 1)]).Of(At(argument));
            Node halfway = new Substitution().Replace(argument, (from + to) / 2).Apply(slope);
            Node rise = At(to) - At(from);
            Node isLarge = Abs(rise) > SmallChange * Abs(At(from));
            change += Times(Change(to), Select(isLarge, rise / (to - from), halfway));
            operands[i] = to;
        }

        return change;
    }
}
