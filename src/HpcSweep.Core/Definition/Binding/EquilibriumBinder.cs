using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Binds the functions of eigenvalues and equilibria. A curve of the same name wins over them.</summary>
internal sealed class EquilibriumBinder(Binder binder, SymbolTable symbols, SumBinder sums)
{
    public const string SpectralRadius = "spectral_radius";
    public const string Steady = "steady";
    public const string DiseaseFree = "disease_free";
    public const string ReproductionNumber = "reproduction_number";
    public const string GrowthRate = "growth_rate";

    private const string MatrixHint =
        "write spectral_radius(C) for \"C[age, age]\", or spectral_radius(C[i, j] * s[i] for i in age for j in age)";

    private static readonly Dictionary<string, StateFunction> StateFunctions = new()
    {
        [ReproductionNumber] = StateFunction.ReproductionNumber,
        [GrowthRate] = StateFunction.GrowthRate,
        ["leading_eigenvalue"] = StateFunction.LeadingEigenvalue,
    };

    private static readonly Context Cell = new(
        "the matrix of spectral_radius()",
        Uses.None,
        "use only parameters here; for one that changes in a run, see reproduction_number()");

    public static IReadOnlyCollection<string> Names { get; } =
        [SpectralRadius, Steady, DiseaseFree, .. StateFunctions.Keys];

    /// <summary>Where each function that needs the model's equations is first called.</summary>
    public Dictionary<string, TextSpan> FirstCalls { get; } = [];

    public Expr Bind(CallSyntax call, Scope scope)
    {
        string name = call.Function.Name;
        string[] arguments = StateFunctions.ContainsKey(name) ? [] : [name == SpectralRadius ? "matrix" : "x"];
        if (!binder.Calls.HasNoNamedArguments(call) || !binder.Calls.HasArguments(call, arguments))
        {
            return MistakeExpr.Instance;
        }

        if (name == SpectralRadius)
        {
            return BindSpectralRadius(call, scope.In(Cell));
        }

        bool isOfState = StateFunctions.TryGetValue(name, out StateFunction function);
        Uses use = isOfState ? Uses.Eigenvalue : Uses.Summary;
        if (!binder.IsAllowed(use, $"{name}()", call.Function.Span, scope.Context))
        {
            return MistakeExpr.Instance;
        }

        FirstCalls.TryAdd(name, call.Function.Span);
        return isOfState ? new StateFunctionExpr(function) : BindEquilibrium(call, scope);
    }

    // The first half of the indices choose the row, and the others the column.
    private static bool IsSquare(Dimension[] indices) =>
        indices.Length > 0 && indices.AsSpan(..(indices.Length / 2)).SequenceEqual(indices.AsSpan(indices.Length / 2));

    private SummaryExpr BindEquilibrium(CallSyntax call, Scope scope)
    {
        SummaryKind kind = call.Function.Name == Steady ? SummaryKind.Steady : SummaryKind.DiseaseFree;
        if (kind == SummaryKind.Steady)
        {
            binder.Calls.Summaries.NoteUse(call.Span);
        }

        return new SummaryExpr(kind, binder.Bind(call.Arguments[0], scope.In(Context.Instant)), [], null, null);
    }

    private Expr BindSpectralRadius(CallSyntax call, Scope scope)
    {
        Syntax cell = call.Arguments[0];
        Dimension[] indices;
        IEnumerable<Scope>? cells;
        if (call.Ranges.Count > 0)
        {
            indices = [.. call.Ranges.Select(range => symbols.FindDimension(range.Dimension)).OfType<Dimension>()];
            cells = sums.Over(call.Ranges, scope);
        }
        else if (cell is NameSyntax name && symbols.FindSymbol(name.Name) is null)
        {
            cells = binder.Bind(cell, scope) is MistakeExpr ? null : [];
            indices = [];
        }
        else
        {
            indices = cell is NameSyntax group ? [.. symbols.FindSymbol(group.Name)!.Dimensions] : [];
            cells = Dimension.Combinations(indices).Select(element => scope with { Element = element });
        }

        if (cells is null)
        {
            return MistakeExpr.Instance;
        }

        return IsSquare(indices)
            ? new SpectralRadiusExpr([.. cells.Select(inner => binder.Bind(cell, inner))])
            : binder.Refuse("spectral_radius() takes a matrix whose rows and columns are alike", call.Span, MatrixHint);
    }
}
