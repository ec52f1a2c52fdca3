using HpcSweep.Language;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>A way to integrate a state behind the scenes, where its own digits would not do.</summary>
/// <param name="Covers">Whether a value can be held in this form. Any other is held as it is.</param>
/// <param name="Encode">What is integrated, from the state.</param>
/// <param name="Decode">The state, from what is integrated.</param>
/// <param name="Rate">The rate of what is integrated, in terms of the states.</param>
internal sealed record StateForm(Func<Node, Node> Covers, Func<Node, Node> Encode, Func<Node, Node> Decode, Node Rate)
{
    private const int MostScalesToTry = 4;

    /// <summary>Null if the state is best integrated as it is.</summary>
    public static StateForm? Find(Slot state, Node rate, bool modelHasRoots) =>
        NearBounds(state, rate) ?? (modelHasRoots ? RunningDry(state, rate) : null);

    public static bool IsRoot(Node node) => node.Op == Op.Sqrt
        || (node.Detail == LaneFunction.Power
            && !(node.Operands[1].IsConstant && double.IsInteger(node.Operands[1].Number)));

    // Under x' = x (1 - x) g, a double rounds x to 1 for good, where it should come back once g changes sign.
    private static StateForm? NearBounds(Slot state, Node rate)
    {
        var factoring = new Factoring(rate, state);
        Node[] levels =
            [.. factoring.Scales.Distinct().Take(MostScalesToTry).Union([1, -1]).Where(level => !level.Is(0))];
        foreach (Node upper in levels)
        {
            if (factoring.Divide(upper) is not { } quotient)
            {
                continue;
            }

            var rest = new Factoring(quotient, state);
            foreach (Node lower in levels.Prepend(0).Except([upper]))
            {
                if (rest.Divide(lower) is { } pace)
                {
                    return Signs.MayChange(pace) ? LogOdds(lower, upper, pace) : null;
                }
            }

            return Signs.MayChange(quotient) ? LogDistance(upper, quotient) : null;
        }

        return null;
    }

    // For x' = (x - lower) (x - upper) pace.
    private static StateForm LogOdds(Node lower, Node upper, Node pace) => new(
        Covers: x => (x - lower) * Sign(upper - x) > 0,
        Encode: x => Apply("log", (x - lower) / (upper - x)),
        Decode: z => lower + ((upper - lower) / (1 + Apply("exp", -z))),
        Rate: (lower - upper) * pace);

    // For x' = (x - level) pace. These functions keep the digits of an x near zero as well.
    private static StateForm LogDistance(Node level, Node pace) => new(
        Covers: x => (x / level < 1) & ~level.EqualTo(0),
        Encode: x => Apply("log1p", -x / level),
        Decode: z => -level * Apply("expm1", z),
        Rate: pace);

    // Under h' = -sqrt(h), a step overshoots the zero at which h should stay.
    private static StateForm? RunningDry(Slot state, Node rate)
    {
        HashSet<Node> roots = [.. Traversal.Moving(rate)
            .Where(node => IsRoot(node) && new Factoring(node.Operands[0], state).Divide(0) is not null)];
        if (roots.Count == 0)
        {
            return null;
        }

        Node DropZeros(Node original, Node rebuilt) =>
            roots.Contains(original) || (rebuilt.Op == Op.Multiply && rebuilt.Operands.Any(factor => factor.Is(0)))
                ? 0
                : rebuilt;

        // A state that is drained even when it is empty goes below zero, and its root is then missing, as it should be.
        Node whenEmpty = new Substitution(DropZeros).Replace(state, 0).Apply(rate);
        return new StateForm(x => x >= 0, x => x, Decode: z => Select(whenEmpty < 0, z, Max(z, 0)), rate);
    }

    private static Node Apply(string function, Node x) => Call(LaneFunction.Of(MathFunction.Named(function)), x);
}
