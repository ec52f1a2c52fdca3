namespace HpcSweep.Compiler;

/// <summary>Tells from its form whether an expression may change sign, if the states stay positive.</summary>
internal static class Signs
{
    [Flags]
    private enum Sign
    {
        Zero = 0,
        Positive = 1,
        Negative = 2,
        Either = Positive | Negative,
    }

    public static bool MayChange(Node value)
    {
        var signs = new Dictionary<Node, Sign>();
        Sign Of(Node node) => node switch
        {
            { IsConstant: true } => node.Number > 0 ? Sign.Positive : (node.Number < 0 ? Sign.Negative : Sign.Zero),
            _ => signs.GetValueOrDefault(node, Sign.Positive),
        };

        foreach (Node node in Traversal.OperandsFirst([value], node => node.Level <= Level.Set))
        {
            Sign[] parts = Array.ConvertAll(node.Operands, Of);
            signs[node] = node.Op switch
            {
                Op.Load => node.IsMoving ? Sign.Positive : Sign.Either,
                Op.Abs or Op.Sqrt => Sign.Positive,
                Op.Call when node.Detail is LaneFunction { Name: "exp" or "pow" } => Sign.Positive,
                Op.Add or Op.Min or Op.Max => parts[0] | parts[1],
                Op.Select when node.IsMoving || node.Operands[1..].All(branch => branch.IsConstant) =>
                    parts[1] | parts[2],
                Op.Subtract => parts[0] | Opposite(parts[1]),
                Op.Negate => Opposite(parts[0]),
                Op.Multiply or Op.Divide => Product(parts[0], parts[1]),
                _ => Sign.Either,
            };
        }

        return Of(value) == Sign.Either;
    }

    private static Sign Opposite(Sign sign) => sign is Sign.Positive or Sign.Negative ? sign ^ Sign.Either : sign;

    private static Sign Product(Sign a, Sign b) =>
        (a.HasFlag(Sign.Positive) ? b : Sign.Zero) | (a.HasFlag(Sign.Negative) ? Opposite(b) : Sign.Zero);
}
