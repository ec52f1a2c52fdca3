using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>
/// A checked scalar expression: every name exists, groups are expanded, and the tree is shallow enough to recurse on.
/// </summary>
internal abstract record Expr;

/// <summary>A literal. <c>missing()</c> is NaN, and <c>true</c> and <c>false</c> are 1 and 0.</summary>
internal sealed record NumberExpr(double Value) : Expr;

internal sealed record TimeExpr : Expr;

/// <summary>A parameter, state, variable, event or output, by its scalar name, such as <c>N_senior</c>.</summary>
internal sealed record NameExpr(string Name) : Expr;

/// <summary>An operator with one operand, two, or (for <c>if</c>) three.</summary>
internal sealed record OperationExpr(Operator Operator, IReadOnlyList<Expr> Operands) : Expr;

/// <summary>Binary operators applied from left to right, kept flat so that a long sum is not a deep tree.</summary>
internal sealed record ChainExpr(Expr First, IReadOnlyList<ChainLink> Links) : Expr;

internal sealed record ChainLink(Operator Operator, Expr Operand);

internal sealed record FunctionExpr(MathFunction Function, Expr Argument) : Expr;

internal sealed record CurveExpr(Curve Curve, Expr Argument) : Expr;

/// <summary>The cells of the square matrix use parameters only.</summary>
internal sealed record SpectralRadiusExpr(IReadOnlyList<Expr> Cells) : Expr;

/// <summary>The function's value, or else the code that tells why it has none.</summary>
internal sealed record StateFunctionExpr(StateFunction Function, bool GivesFault = false) : Expr;

/// <summary>1 where a condition holds. Elsewhere it is missing, and the row fails with the complaint.</summary>
internal sealed record RequirementExpr(Expr Condition, string Complaint) : Expr;

/// <summary>In the model of some observations, a number that each of them has for itself.</summary>
internal sealed record ColumnExpr(double[] Values) : Expr;

/// <summary><c>lag(Value, Delay)</c>. The delay uses only parameters, and the columns of observations.</summary>
internal sealed record LagExpr(Expr Value, Expr Delay) : Expr;

/// <summary>
/// A summary of <paramref name="Subject"/>, which holds no summary or output. The other arguments (a time, or a floor
/// and a rank) and the window use only parameters and events.
/// </summary>
internal sealed record SummaryExpr(SummaryKind Kind, Expr Subject, IReadOnlyList<Expr> Arguments, Expr? From, Expr? To)
    : Expr
{
    /// <summary>The only times at which it looks, if it has <c>every</c>. Its subject may then hold a lag.</summary>
    public TimePoints? Spacing { get; init; }

    /// <summary>What it gives in place of the time that it finds, as in <c>at(x, time_of_max(y))</c>.</summary>
    public Expr? Companion { get; init; }

    /// <summary>The data of a log-likelihood. The subject is then their model, and an argument its spread.</summary>
    public Observations? Observed { get; init; }

    /// <summary>Whether this value of one moment is missing unless the run then slides along a switch.</summary>
    public bool IsOnlyInSlides { get; init; }
}

/// <summary>An output expression in a second run. The replacements use the parameters of the first run.</summary>
internal sealed record CounterfactualExpr(Expr Value, IReadOnlyList<Assignment> Replacements) : Expr;

internal sealed record Assignment(string Name, Expr Value);

internal enum SummaryKind
{
    Final,
    At,
    Max,
    Min,
    TimeOfMax,
    TimeOfMin,
    Integral,
    Mean,
    FirstTime,
    TimeWhile,
    CountPeaks,
    Peak,
    TimeOfPeak,
    LogLikelihood,
    Steady,
    DiseaseFree,
}
