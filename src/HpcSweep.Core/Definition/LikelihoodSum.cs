using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>An objective that is a log-likelihood, such as <c>cases + deaths</c> or <c>-2 * cases</c>.</summary>
/// <param name="Names">The observations whose log-likelihoods it adds up.</param>
/// <param name="Weight">How much the objective changes when that sum changes by 1.</param>
internal sealed record LikelihoodSum(IReadOnlyList<string> Names, double Weight)
{
    /// <summary>The fall of a log-likelihood that bounds a 95% interval: half the chi-squared quantile.</summary>
    public const double CutOff = 1.920729410347062;

    /// <summary>Null unless the objective is best where a sum of log-likelihoods is largest.</summary>
    /// <param name="objective">The objective.</param>
    /// <param name="maximizes">Whether it is to be largest.</param>
    /// <param name="outputs">In dependency order.</param>
    public static LikelihoodSum? In(Expr objective, bool maximizes, IReadOnlyList<Output> outputs)
    {
        Dictionary<string, Term[]?> known = [];
        foreach (Output output in outputs)
        {
            known[output.Name] = output.Observed is null ? Expand(output.Value, known) : [new Term(output.Name, 1)];
        }

        Term[] terms = Expand(objective, known) ?? [];
        bool isPlainSum = terms.Length > 0
            && terms.All(term => term.Weight == terms[0].Weight && (maximizes ? term.Weight > 0 : term.Weight < 0));
        return isPlainSum ? new LikelihoodSum([.. terms.Select(term => term.Name)], Math.Abs(terms[0].Weight)) : null;
    }

    // Null if the expression is anything but a constant plus multiples of log-likelihoods.
    private static Term[]? Expand(Expr value, Dictionary<string, Term[]?> known) => value switch
    {
        _ when ConstantOf(value) is not null => [],
        NameExpr name => known.GetValueOrDefault(name.Name),
        OperationExpr { Operator: Operator.Negate, Operands: [var only] } => Scale(Expand(only, known), -1),
        ChainExpr { Links: [{ Operator: Operator.Multiply } link] } chain when ConstantOf(chain.First) is { } factor =>
            Scale(Expand(link.Operand, known), factor),
        ChainExpr chain => chain.Links.Aggregate(Expand(chain.First, known), (left, link) => Join(left, link, known)),
        _ => null,
    };

    private static Term[]? Join(Term[]? left, ChainLink link, Dictionary<string, Term[]?> known) => link.Operator switch
    {
        Operator.Add => Add(left, Expand(link.Operand, known)),
        Operator.Subtract => Add(left, Scale(Expand(link.Operand, known), -1)),
        Operator.Multiply => Scale(left, ConstantOf(link.Operand)),
        Operator.Divide => Scale(left, 1 / ConstantOf(link.Operand)),
        _ => null,
    };

    // A chain of outputs that each use the last twice would double the terms at every link.
    private static Term[]? Add(Term[]? left, Term[]? right) =>
        left is null || right is null || left.IntersectBy(right.Select(term => term.Name), term => term.Name).Any()
            ? null
            : [.. left, .. right];

    private static Term[]? Scale(Term[]? terms, double? factor) => terms is null || factor is null
        ? null
        : Array.ConvertAll(terms, term => term with { Weight = term.Weight * factor.Value });

    private static double? ConstantOf(Expr value) => ConstantFolder.Evaluate(value, _ => null);

    private sealed record Term(string Name, double Weight);
}
