using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Binds the functions that release 1.0.0 lacked. A curve of the same name wins over them.</summary>
internal sealed class LaterFunctions(Binder binder, ValueChecks checks)
{
    private static readonly Dictionary<string, string[]> Arguments = new()
    {
        ["lgamma"] = ["x"],
        ["erf"] = ["x"],
        ["round"] = ["x"],
        ["clamp"] = ["x", "low", "high"],
        ["logistic"] = ["x"],
        ["logit"] = ["p"],
    };

    public static IReadOnlyCollection<string> Names => Arguments.Keys;

    public Expr Bind(CallSyntax call, Scope scope)
    {
        string name = call.Function.Name;
        if (!binder.Calls.HasNoNamedArguments(call) || !binder.Calls.HasArguments(call, Arguments[name]))
        {
            return MistakeExpr.Instance;
        }

        Expr[] given = [.. call.Arguments.Select(argument => binder.Bind(argument, scope))];
        return name switch
        {
            "round" => new OperationExpr(Operator.Round, given),
            "clamp" => Clamp(given[0], given[1], given[2], call.Span),
            "logistic" => Logistic(given[0]),
            _ => new FunctionExpr(MathFunction.Named(name), given[0]),
        };
    }

    // Written with exp, it runs in vectors, and a varying step sees a steep one coming.
    private static Expr Logistic(Expr x)
    {
        var one = new NumberExpr(1);
        var odds = new FunctionExpr(MathFunction.Named("exp"), new OperationExpr(Operator.Negate, [x]));
        return Binder.Join(Operator.Divide, [one, Binder.Join(Operator.Add, [one, odds])]);
    }

    private ChainExpr Clamp(Expr x, Expr low, Expr high, TextSpan span)
    {
        checks.Require(low, high, (a, b) => !(a > b), "clamp(x, low, high) has its low above its high", span);
        return new ChainExpr(x, [new ChainLink(Operator.Max, low), new ChainLink(Operator.Min, high)]);
    }
}
