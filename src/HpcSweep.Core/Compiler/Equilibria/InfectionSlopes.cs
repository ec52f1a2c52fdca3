namespace HpcSweep.Compiler;

/// <summary>
/// Differentiates in the infected states where these are zero, except that every divisor keeps its present value.
/// So in <c>beta * S * I / (S + I + R)</c> the total still counts the infected.
/// </summary>
internal sealed class InfectionSlopes
{
    private readonly Slot[] newCases;
    private readonly ZeroLimit withoutCases;
    private readonly Substitution withCases;

    public InfectionSlopes(Graph graph, Slot[] infected)
    {
        newCases = graph.NewSlots(infected.Length);
        withoutCases = new ZeroLimit(newCases);
        withCases = new Substitution(KeepDivisor);
        foreach ((Slot state, Slot cases) in infected.Zip(newCases))
        {
            withCases.Replace(state, cases);
        }
    }

    /// <summary>A row for each rate, and a column for each infected state.</summary>
    public SparseMatrix Of(IEnumerable<Node> rates) =>
        Jacobian.Differentiate([.. rates.Select(withCases.Apply)], newCases).Map(withoutCases.Of);

    private Node KeepDivisor(Node original, Node rebuilt) => (original.Op, original.Operands) switch
    {
        _ when rebuilt == original => rebuilt,
        (Op.Divide, [Node a, Node b]) => withCases.Apply(a) / FromPresentValue(b),
        (Op.Call, [Node x, Node exponent]) when original.Detail == LaneFunction.Power => original.With(
            [Node.Select(exponent < 0, FromPresentValue(x), withCases.Apply(x)), withCases.Apply(exponent)]),
        _ => rebuilt,
    };

    // It has the present value, and still the slope, which 1 - 1 / (1 + I) needs.
    private Node FromPresentValue(Node divisor)
    {
        Node moved = withCases.Apply(divisor);
        return moved.Equals(divisor) ? divisor : divisor + (moved - withoutCases.Of(moved));
    }
}
