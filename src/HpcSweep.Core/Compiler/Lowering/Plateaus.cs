namespace HpcSweep.Compiler;

/// <summary>
/// Compares two values that are equal over a whole range, as <c>H</c> and <c>min(H, beds)</c> are while beds are free.
/// Their gap rests at zero there, so it has no crossing to locate and no two sides to slide between. The comparison is
/// therefore made range by range, and the edge of the range is its switch. That never changes what it means.
/// </summary>
internal static class Plateaus
{
    // Each range has switches of its own, so these bound their number.
    private const int MostJoints = 3;
    private const int MostKnots = 6;

    private const double Tie = 1e-12;

    /// <summary>Where a &lt; b holds, and where it fails.</summary>
    public static Truth Less(Node a, Node b) => Find(a, b) is not var (joint, plateau)
        ? new Truth(a < b, a >= b)
        : Split(a, b, joint, plateau);

    public static bool Exist(Node a, Node b) => Find(a, b) is not null;

    // A joint is a kink with two branches, or the number of a curve's segment.
    private static (Node Joint, int Plateau)? Find(Node a, Node b)
    {
        List<Node> joints = Traversal.Moving(a, b).FindAll(node => BranchesOf(node).Length > 0);
        foreach (Node joint in joints.Count <= MostJoints ? joints : [])
        {
            int plateau = Array.FindIndex(BranchesOf(joint), branch => AreTied(On(joint, branch, a, b)));
            if (plateau >= 0)
            {
                return (joint, plateau);
            }
        }

        return null;
    }

    private static Node[] BranchesOf(Node node) => node switch
    {
        { Op: Op.Min or Op.Max } => node.Operands,
        { Op: Op.Abs, Operands: [Node x] } => [x, -x],
        { Op: Op.Rank, Detail: LookupTable { Entries.Count: <= MostKnots and int knots } } =>
            [.. Enumerable.Range(0, knots + 1).Select(segment => (Node)segment)],
        _ => [],
    };

    private static Truth Split(Node a, Node b, Node joint, int plateau)
    {
        Node[] branches = BranchesOf(joint);
        Truth LessOn(int branch)
        {
            // On the plateau, any values of the states will do.
            (Node A, Node B) sides = On(joint, branches[branch], a, b);
            (Node x, Node y) = branch == plateau ? AtArbitraryPoint(sides, Level.Moving, seed: 1) : sides;
            return Less(x, y);
        }

        if (joint.Detail is LookupTable knots)
        {
            return knots.Entries.Index().Aggregate(LessOn(0), (before, knot) =>
                Less(joint.Operands[0], knot.Item).Choose(before, LessOn(knot.Index + 1)));
        }

        (Node flat, Node other) = (branches[plateau], branches[1 - plateau]);
        Truth isOff = joint.Op == Op.Min ? Less(other, flat) : Less(flat, other);
        return isOff.Choose(LessOn(1 - plateau), LessOn(plateau));
    }

    private static (Node A, Node B) On(Node joint, Node branch, Node a, Node b)
    {
        Substitution taking = new Substitution().Replace(joint, branch);
        return (taking.Apply(a), taking.Apply(b));
    }

    // Smooth formulas that agree at two arbitrary points are the same formula.
    private static bool AreTied((Node A, Node B) sides)
    {
        bool AgreeAt(int seed) =>
            AtArbitraryPoint(sides, Level.Bundle, seed) is ({ IsConstant: true } x, { IsConstant: true } y)
            && Math.Abs(x.Number - y.Number) <= Tie * Math.Abs(x.Number);

        return Traversal.Moving(sides.A, sides.B).TrueForAll(IsSmooth) && AgreeAt(1) && AgreeAt(2);
    }

    private static bool IsSmooth(Node node) => node switch
    {
        { Op: Op.Equal } => node.IsTestForNaN(),
        { Op: Op.Call } => node.Detail != LaneFunction.Mod,
        { Op: Op.Min or Op.Max or Op.Abs or Op.Less or Op.LessOrEqual or Op.Floor or Op.Rank or Op.Apply } => false,
        _ => true,
    };

    // Gives a number between 0 and 1 to every slot of some level or above.
    private static (Node, Node) AtArbitraryPoint((Node A, Node B) sides, Level lowest, int seed)
    {
        var numbers = new Substitution();
        IEnumerable<Slot> slots = Traversal.OperandsFirst([sides.A, sides.B], x => x.Level < lowest).OfType<Slot>();
        foreach ((int place, Slot slot) in slots.Index())
        {
            numbers.Replace(slot, (place + seed) * Math.E * seed % 1);
        }

        return (numbers.Apply(sides.A), numbers.Apply(sides.B));
    }
}
