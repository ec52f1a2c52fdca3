using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Finds the roots that drain their own argument, as in <c>h' = -sqrt(h - level)</c>. A step overshoots the zero at
/// which such a difference should stay, so the root is taken of no less than zero.
/// </summary>
/// <param name="graph">The program's graph.</param>
/// <param name="time">The slot of <c>t</c>.</param>
/// <param name="states">The moving states.</param>
/// <param name="rates">Their rates.</param>
internal sealed class DryRoots(Graph graph, Slot time, Slot[] states, Node[] rates)
{
    /// <summary>The pass that guards every such root.</summary>
    public static Equations Guard(Equations equations)
    {
        Dictionary<Node, Node> guarded =
            new DryRoots(equations.Graph, equations.Timetable.Time, equations.MovingStates, equations.Rates).Find();
        if (guarded.Count == 0)
        {
            return equations;
        }

        var guarding = new Substitution((_, node) => guarded.GetValueOrDefault(node, node));
        return (equations with { Replacements = guarded }).WithRates(Array.ConvertAll(equations.Rates, guarding.Apply));
    }

    public static bool IsRoot(Node node) => node.Op == Op.Sqrt
        || (node.Detail == LaneFunction.Power
            && !(node.Operands[1].IsConstant && double.IsInteger(node.Operands[1].Number)));

    /// <summary>Whether a negative number has no such root. A swept exponent may turn out to be whole.</summary>
    public static Node IsFractional(Node root) =>
        root.Operands is [_, { IsMoving: false } exponent] ? ~exponent.EqualTo(Floor(exponent)) : True;

    /// <summary>The same root, but zero where a condition holds and it would have no value.</summary>
    public static Node Guarded(Node root, Node when)
    {
        Node argument = root.Operands[0];
        return root.With([Select(when & IsFractional(root), Max(argument, 0), argument), .. root.Operands[1..]]);
    }

    /// <summary>For each moving part of a value, the condition that it lies in a branch that is taken.</summary>
    public static Dictionary<Node, Node> WhenUsed(Node value)
    {
        Dictionary<Node, Node> used = new() { [value] = True };
        foreach (Node node in Enumerable.Reverse(Traversal.Moving(value)))
        {
            foreach ((int place, Node operand) in node.Operands.Index())
            {
                Node isTaken = (node.Op, place) switch
                {
                    (Op.Select, 1) => node.Operands[0],
                    (Op.Select, 2) => ~node.Operands[0],
                    _ => True,
                };
                used[operand] = used.GetValueOrDefault(operand, False) | (used[node] & isTaken);
            }
        }

        return used;
    }

    /// <summary>Makes some roots zero, and the products that hold them.</summary>
    public static Substitution Emptying(Predicate<Node> isEmpty) => new((original, rebuilt) =>
        isEmpty(original) || IsZeroProduct(rebuilt) ? 0 : rebuilt);

    // Each such root, and what takes its place.
    private Dictionary<Node, Node> Find()
    {
        Dictionary<Node, Node> guarded = [];
        foreach (Node root in Traversal.Moving(rates).Where(node => IsRoot(node) && IsDifference(node.Operands[0])))
        {
            Node argument = root.Operands[0];
            Node whenEmpty = SlopeWhenEmpty(argument);

            // What starts below zero, or is drained even when it is empty, has no root, and should say so.
            if (!whenEmpty.IsMoving)
            {
                Node staysDry = (AtStart(argument) >= 0) & (whenEmpty >= 0);
                guarded[root] = Guarded(root, when: staysDry);
            }
        }

        return guarded;
    }

    private static bool IsZeroProduct(Node node) =>
        node is { Op: Op.Multiply or Op.Divide, Operands: [Node a, Node b] }
        && (a.Is(0) || (b.Is(0) && node.Op == Op.Multiply));

    private static bool IsDifference(Node argument) =>
        argument is { IsMoving: true, Op: not (Op.Max or Op.Select) }
        && (argument.Op == Op.Add || Signs.MayChange(argument));

    private Node SlopeWhenEmpty(Node argument)
    {
        Substitution emptying = Emptying(node => IsRoot(node) && node.Operands[0] == argument);
        IEnumerable<Node> left = rates.Select(emptying.Apply);
        return new Slopes([.. states.Zip(left, KeyValuePair.Create<Node, Node>), new(time, 1)]).Of(argument);
    }

    private Node AtStart(Node value)
    {
        var atStart = new Substitution();
        foreach ((Slot slot, Node initial) in graph.InitialValues)
        {
            atStart.Replace(slot, initial);
        }

        return atStart.Apply(value);
    }
}
