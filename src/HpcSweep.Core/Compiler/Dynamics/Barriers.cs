using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The zeros that no solution crosses, though a varying step could. Doses that go as <c>S / (K + S)</c> are level until
/// the last moment, and level again beyond it. No stage need fall in between, so error control sees nothing.
/// </summary>
internal sealed class Barriers
{
    // Each quantity, and the condition under which it cannot fall below zero.
    private readonly List<(Node Quantity, Node IsBarred)> barriers = [];

    public Barriers(Model model, Slot time)
    {
        Node[] rates = [.. model.FrozenRates.Take(model.MovingStates.Length)];
        List<Node> parts = Traversal.Moving(rates);
        Node[] divisors = [.. parts.Where(node => node.Op == Op.Divide).Select(node => node.Operands[1]).Distinct()];

        // A step must pass the zero of a switch, to locate it.
        HashSet<Node> switched = [.. model.Switches.All.Select(each => Unscaled(each.Gap))];
        foreach (Node divisor in divisors.Where(divisor => IsPool(divisor) && !switched.Contains(Unscaled(divisor))))
        {
            barriers.Add((divisor, True));
        }

        // Under an even power, as in a Hill function, nothing changes its sign but the base.
        var slopes = new Slopes([.. model.MovingStates.Zip(rates, KeyValuePair.Create<Node, Node>), new(time, 1)]);
        IEnumerable<Node> arguments = parts.Where(node => node.Op == Op.Call).Select(node => node.Operands[0]);
        IEnumerable<Node> bases = Traversal.Moving([.. divisors, .. arguments]).Select(BaseOf).OfType<Node>();
        foreach (Node quantity in bases.Distinct().Where(quantity => slopes.Of(quantity).IsMoving))
        {
            barriers.Add((quantity, new ZeroLimit([quantity], isExact: true).Of(slopes.Of(quantity)) >= 0));
        }
    }

    /// <summary>Where a step from one point to another has crossed one.</summary>
    public Node AreCrossed(Substitution start, Substitution end) => Any(barriers.Select(each =>
        start.Apply((each.Quantity > 0) & each.IsBarred) & (end.Apply(each.Quantity) < -Underflow.HighestHeld)));

    // Other divisors often pass zero together with their dividends, as 1 - exp(-x) does with x, or go through infinity.
    private static bool IsPool(Node divisor) => divisor.IsMoving && !Traversal.Moving(divisor)
        .Exists(part => part is { Op: Op.Call } or { Op: Op.Divide, Operands: [_, { IsMoving: true }] });

    private static Node? BaseOf(Node node) => node switch
    {
        { Op: Op.Multiply, Operands: [Node a, Node b] } when a == b => Unscaled(a),
        { Op: Op.Call, Operands: [{ IsMoving: true } x, _] } when node.Detail == LaneFunction.Power => Unscaled(x),
        _ => null,
    };

    private static Node Unscaled(Node node) => node switch
    {
        { Op: Op.Multiply or Op.Divide, Operands: [Node a, { IsMoving: false }] } => Unscaled(a),
        { Op: Op.Multiply, Operands: [{ IsMoving: false }, Node b] } => Unscaled(b),
        _ => node,
    };
}
