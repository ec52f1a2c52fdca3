using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The longest step that cannot jump over a pulse or a wave. Error control sees only what a stage happens to hit, but
/// a narrow pulse is a sharp function of a smooth argument, and that argument shows from afar where the pulse is.
/// </summary>
internal static class StepLimit
{
    private const double MostRadians = 2;

    private const int HighestOrder = 4;

    // A step that took less than this share off the terms of a difference might not change it at all.
    private const double LastDigits = 1e-14;

    // Closing in on a pole would otherwise take steps without end.
    private const double ShortestShare = 1e-9;

    /// <param name="values">The rates, and whatever else is followed through time.</param>
    /// <param name="slopes">Slopes along the trajectory.</param>
    /// <param name="ofTime">The nodes that depend on time or on a clock.</param>
    /// <param name="duration">The length of the trajectory.</param>
    public static Node Of(IEnumerable<Node> values, Slopes slopes, IReadOnlySet<Node> ofTime, Node duration)
    {
        Node[] paces = [.. Traversal.Moving(values).Select(node => Pace(node, slopes, ofTime)).OfType<Node>()];
        Node fastest = paces.Distinct().Aggregate((Node)0, (most, pace) => Larger(pace, most));
        return paces.Length == 0 ? double.PositiveInfinity : Larger(duration * ShortestShare, 1 / fastest);
    }

    /// <summary>
    /// The longest step that does not overshoot the zero of what drains under a root. A step that does can come out
    /// above zero again, with an error that looks small, and so for ever.
    /// </summary>
    public static Node BeforeRunningDry(Node limit, Node draining, Slopes slopes)
    {
        Node slope = slopes.Of(draining);
        Node left = Fma(LastDigits, Magnitude.Of(draining), draining) / -slope;
        return Select((draining > 0) & (slope < 0), Smaller(left, limit), limit);
    }

    // One over the time in which a node could change beyond recognition; negative while it moves away from that.
    private static Node? Pace(Node node, Slopes slopes, IReadOnlySet<Node> ofTime)
    {
        if (node is { Op: Op.Divide, Operands: [_, Node divisor] } && ofTime.Contains(divisor))
        {
            return -slopes.Of(divisor) / divisor;
        }

        if (node is not { Detail: LaneFunction function, Operands: [Node x, ..] })
        {
            return null;
        }

        return function.Name switch
        {
            "sin" or "cos" or "tan" => Abs(slopes.Of(x)) * (1 / MostRadians),
            "exp" or "expm1" or "tanh" or "cosh" or "atan" or "erf" =>
                IsOfTimeAlone(x, ofTime) ? Passage(x, slopes) : Approach(x, slopes.Of(x)),
            "pow" when IsOfTimeAlone(x, ofTime) =>
                Larger(Approach(Exponent(node), slopes.Of(Exponent(node))), Passage(x, slopes)),
            "pow" when ofTime.Contains(node) => Approach(Exponent(node), slopes.Of(Exponent(node))),
            _ => null,
        };
    }

    // These functions do all that they do within about 1 of zero.
    private static Node Approach(Node x, Node slope) => Select(x < 0, slope, -slope) / (1 + Abs(x));

    // A pulse that begins at a switch, such as s * exp(-s^2), lies ahead of an argument that leaves zero, at first
    // perhaps with no slope at all.
    private static Node Passage(Node x, Slopes slopes)
    {
        bool isPolynomial = !Traversal.Moving(x).Exists(node => node.Op is Op.Call or Op.Sqrt
            || node is { Op: Op.Divide, Operands: [_, { IsMoving: true }] });
        Node slope = slopes.Of(x);
        Node pace = Abs(slope) / (1 + Abs(x));
        for (int order = 2; isPolynomial && slope.IsMoving && order <= HighestOrder; order++)
        {
            slope = slopes.Of(slope);
            Node change = Abs(slope) / (1 + Abs(x));
            pace = Larger(order == 2 ? Sqrt(change) : Call(LaneFunction.Power, change, 1.0 / order), pace);
        }

        return pace;
    }

    private static bool IsOfTimeAlone(Node x, IReadOnlySet<Node> ofTime) =>
        x.IsMoving && Traversal.Moving(x).TrueForAll(ofTime.Contains);

    private static Node Exponent(Node power) =>
        power.Operands[1] * Call(LaneFunction.Of(Language.MathFunction.Named("log")), Abs(power.Operands[0]));
}
