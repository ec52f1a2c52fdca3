namespace HpcSweep.Definition;

/// <summary>Looks through an expression.</summary>
internal static class ExprWalk
{
    /// <summary>The expression and all its parts. A curve's own times and values are not among them.</summary>
    public static List<Expr> Parts(this Expr expression, bool enterSummaries = true)
    {
        List<Expr> parts = [expression];
        for (int i = 0; i < parts.Count; i++)
        {
            if (parts[i] is not (NameExpr or NumberExpr) && (enterSummaries || parts[i] is not SummaryExpr))
            {
                parts.AddRange(Children(parts[i]));
            }
        }

        return parts;
    }

    public static IEnumerable<string> Names(this Expr expression) =>
        expression.Parts().OfType<NameExpr>().Select(name => name.Name);

    /// <summary>The lags in an expression, and in the variables that it uses.</summary>
    public static IEnumerable<LagExpr> LagsThrough(this Expr expression, IEnumerable<Assignment> variables) =>
        expression.PartsThrough(variables).OfType<LagExpr>();

    /// <summary>The functions of the whole state in an expression, and in the variables that it uses.</summary>
    public static StateFunction[] StateFunctionsThrough(this Expr expression, IEnumerable<Assignment> variables) =>
        [.. expression.PartsThrough(variables).OfType<StateFunctionExpr>().Select(call => call.Function).Distinct()];

    public static IEnumerable<Expr> Children(this Expr expression) => expression switch
    {
        OperationExpr operation => operation.Operands,
        ChainExpr chain => OperandsOf(chain),
        FunctionExpr call => [call.Argument],
        CurveExpr call => [call.Argument],
        SpectralRadiusExpr matrix => matrix.Cells,
        RequirementExpr requirement => [requirement.Condition],
        LagExpr lag => [lag.Value, lag.Delay],
        SummaryExpr summary =>
        [
            summary.Subject,
            .. summary.Arguments,
            .. new[] { summary.From, summary.To, summary.Companion }.OfType<Expr>(),
            .. (summary.Spacing ?? summary.Observed?.Points)?.Expressions.Where(x => x is not NumberExpr) ?? [],
        ],
        CounterfactualExpr other => [other.Value, .. other.Replacements.Select(replacement => replacement.Value)],
        _ => [],
    };

    private static Expr[] OperandsOf(ChainExpr chain)
    {
        var operands = new Expr[1 + chain.Links.Count];
        operands[0] = chain.First;
        for (int i = 1; i < operands.Length; i++)
        {
            operands[i] = chain.Links[i - 1].Operand;
        }

        return operands;
    }

    private static IEnumerable<Expr> PartsThrough(this Expr expression, IEnumerable<Assignment> variables) =>
        DependencyOrder.Reach(variables, expression.Names())
            .Select(variable => variable.Value)
            .Append(expression)
            .SelectMany(value => value.Parts());
}
