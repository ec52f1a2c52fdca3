using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The zeros that no solution crosses, though a varying step could. Doses that go as <c>S / (K + S)</c> are level until
/// the last moment, and level again beyond it. No stage need fall in between, so error control sees nothing.
/// </summary>
internal sealed class Barriers
{
    // A divisor or an argument with more is a total, which does not hang on any one of them.
    private const int MostStatesInCutOff = 2;

    // Each quantity, and the condition under which it cannot fall below zero.
    private readonly List<(Node Quantity, Node IsBarred)> barriers = [];

    /// <param name="model">The model.</param>
    /// <param name="time">The slot of <c>t</c>.</param>
    /// <param name="conditions">Those of its events.</param>
    public Barriers(Model model, Slot time, IEnumerable<Node> conditions)
    {
        Node[] rates = [.. model.FrozenRates.Take(model.MovingStates.Length)];
        List<Node> parts = Traversal.Moving(rates);
        Node[] divisors = [.. MovingDivisorsAmong(parts)];

        // A step must pass a zero that the model itself tests for, to locate it.
        HashSet<Node> gaps = [.. model.Switches.All.Select(each => Unscaled(each.Gap))];
        IEnumerable<Node> tests = Traversal.Moving([.. model.WrittenRates, .. conditions]).Where(IsTestForZero);
        HashSet<Slot> tested = [.. SlotsIn(tests)];
        bool IsUntested(Node quantity) => !gaps.Contains(Unscaled(quantity)) && !SlotsIn(quantity).All(tested.Contains);

        barriers.AddRange(divisors.Where(IsPool).Where(IsUntested).Select(pool => (pool, True)));

        // In an even function, such as Hill's, nothing changes its sign but what goes in.
        var slopes = new Slopes([.. model.MovingStates.Zip(rates, KeyValuePair.Create<Node, Node>), new(time, 1)]);
        Node[] inputs = [.. divisors, .. parts.Where(node => node.Op == Op.Call).Select(node => node.Operands[0])];
        IEnumerable<Node> amounts = Traversal.Moving(inputs.Where(x => SlotsIn(x).Count() <= MostStatesInCutOff))
            .Where(node => node is Slot or { Op: Op.Subtract, Operands: [{ IsMoving: false }, Slot] })
            .Union(Traversal.Moving(inputs).Select(BaseOf).OfType<Node>());
        foreach (Node amount in amounts.Where(amount => slopes.Of(amount).IsMoving).Where(IsUntested))
        {
            barriers.Add((amount, new ZeroLimit([amount], isExact: true).Of(slopes.Of(amount)) >= 0));
        }
    }

    public static IEnumerable<Node> MovingDivisorsAmong(IEnumerable<Node> parts) =>
        parts.Where(IsDivisionByMoving).Select(quotient => quotient.Operands[1]).Distinct();

    /// <summary>Where a step from one point to another has crossed one.</summary>
    public Node AreCrossed(Substitution start, Substitution end) => Any(barriers.Select(each =>
        start.Apply((each.Quantity > 0) & each.IsBarred) & (end.Apply(each.Quantity) < -Underflow.HighestHeld)));

    private static IEnumerable<Slot> SlotsIn(params IEnumerable<Node> values) =>
        Traversal.Moving(values).OfType<Slot>();

    private static bool IsTestForZero(Node node) => node.Op is Op.Less or Op.LessOrEqual
        && node.Operands.Any(side => side.Is(0))
        && !node.Operands.Any(Signs.MayChange);

    // Other divisors often pass zero together with their dividends, as 1 - exp(-x) does with x, or go through infinity.
    private static bool IsPool(Node divisor) =>
        !Traversal.Moving(divisor).Exists(part => part.Op == Op.Call || IsDivisionByMoving(part));

    private static bool IsDivisionByMoving(Node node) => node is { Op: Op.Divide, Operands: [_, { IsMoving: true }] };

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
