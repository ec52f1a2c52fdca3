using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>A number times some factors, which are names or stand for whatever cannot be multiplied out.</summary>
/// <param name="Coefficient">The number.</param>
/// <param name="Factors">In order. A divisor starts with a slash.</param>
internal sealed record ExpandedTerm(double Coefficient, string[] Factors)
{
    public string Text => $"{Coefficient:G12} {string.Join(' ', Factors)}";

    public ExpandedTerm Times(ExpandedTerm other) =>
        new(Coefficient * other.Coefficient, [.. Factors.Concat(other.Factors).Order(StringComparer.Ordinal)]);

    public ExpandedTerm Inverse() =>
        new(1 / Coefficient, Array.ConvertAll(Factors, factor => factor[0] == '/' ? factor[1..] : $"/{factor}"));
}

/// <summary>Multiplies expressions out, so that two ways of writing a flow can be compared term by term.</summary>
internal sealed class TermExpansion
{
    private const int MostFactors = 20_000;

    private readonly Dictionary<string, ExpandedTerm[]> definitions = [];
    private readonly Dictionary<string, string> wholes = [];

    /// <param name="inlined">The names to replace by their definitions, in dependency order.</param>
    public TermExpansion(IEnumerable<Assignment> inlined)
    {
        foreach (Assignment definition in inlined)
        {
            definitions[definition.Name] = Expand(definition.Value);
        }
    }

    /// <summary>Whether something was too large to multiply out, so that a difference proves nothing.</summary>
    public bool HasGivenUp { get; private set; }

    public ExpandedTerm[] Expand(Expr value) => value switch
    {
        NumberExpr number => [new(number.Value, [])],
        NameExpr name => definitions.GetValueOrDefault(name.Name) ?? [new(1, [name.Name])],
        OperationExpr { Operator: Operator.Negate, Operands: [var only] } => Negate(Expand(only)),
        OperationExpr { Operands: [var left, var right] } both => Apply(both.Operator, Expand(left), Expand(right)),
        ChainExpr chain => chain.Links.Aggregate(
            Expand(chain.First), (left, link) => Apply(link.Operator, left, Expand(link.Operand))),
        _ => [Whole(KindOf(value), [.. value.Children().Select(Expand)])],
    };

    private static string KindOf(Expr value) => value switch
    {
        OperationExpr operation => operation.Operator.ToString(),
        FunctionExpr call => call.Function.Name,
        CurveExpr call => call.Curve.Name,
        _ => value.GetType().Name,
    };

    private static ExpandedTerm[] Negate(ExpandedTerm[] terms) =>
        Array.ConvertAll(terms, term => term with { Coefficient = -term.Coefficient });

    private static long SizeOf(ExpandedTerm[] terms) => terms.Sum(term => term.Factors.Length + 1L);

    private ExpandedTerm[] Apply(Operator operation, ExpandedTerm[] left, ExpandedTerm[] right)
    {
        long size = operation == Operator.Multiply
            ? (SizeOf(left) * right.Length) + (SizeOf(right) * left.Length)
            : SizeOf(left) + SizeOf(right);
        HasGivenUp |= size > MostFactors;
        return operation switch
        {
            _ when HasGivenUp => [],
            Operator.Add => [.. left, .. right],
            Operator.Subtract => [.. left, .. Negate(right)],
            Operator.Multiply => [.. left.SelectMany(term => right.Select(term.Times))],
            Operator.Divide => [.. left.Select((right is [var only] ? only : Whole("sum", [right])).Inverse().Times)],
            _ => [Whole(operation.ToString(), [left, right])],
        };
    }

    // Equal things get the same short name, which no name of the sweep can be.
    private ExpandedTerm Whole(string kind, ExpandedTerm[][] arguments)
    {
        IEnumerable<string> sums = arguments.Select(
            terms => string.Join('+', terms.Select(term => term.Text).Order(StringComparer.Ordinal)));
        string text = $"{kind}({string.Join(',', sums)})";
        wholes.TryAdd(text, $"#{wholes.Count}");
        return new ExpandedTerm(1, [wholes[text]]);
    }
}
