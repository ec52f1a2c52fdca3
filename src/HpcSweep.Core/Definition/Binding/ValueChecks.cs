using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>
/// Requirements on values, such as a step above zero. They are gathered while reading and tested at the end, in each
/// scenario, on those values that no row changes. The engine judges the others row by row.
/// </summary>
internal sealed class ValueChecks
{
    private readonly List<(Expr[] Values, Func<double[], Diagnostic?> Judge)> requirements = [];

    /// <summary>For a warning, or a message that quotes the values. The judge gives null if all is well.</summary>
    public void Judge(Expr[] values, Func<double[], Diagnostic?> judge) => requirements.Add((values, judge));

    public void Require(Expr value, Func<double, bool> holds, string message, TextSpan span, string? hint = null) =>
        Require([value], x => holds(x[0]), message, span, hint);

    public void Require(Expr a, Expr b, Func<double, double, bool> holds, string message, TextSpan span) =>
        Require([a, b], x => holds(x[0], x[1]), message, span);

    public void Require(
        Expr[] values, Func<double[], bool> holds, string message, TextSpan span, string? hint = null) =>
        Judge(values, x => holds(x) ? null : Diagnostic.Error(message, span, hint));

    public void RequirePositive(Expr value, string subject, TextSpan span) =>
        Require(value, x => x > 0 && double.IsFinite(x), $"{subject} must be a finite number above zero", span);

    public void RequireFinite(Expr value, string subject, TextSpan span) =>
        Require(value, double.IsFinite, $"{subject} must be a finite number", span);

    public void Test(KnownValues known, Problems problems)
    {
        foreach ((Expr[] values, Func<double[], Diagnostic?> judge) in requirements)
        {
            double[] numbers = [.. values.Select(known.Evaluate).OfType<double>()];
            if (numbers.Length == values.Length && judge(numbers) is { } verdict)
            {
                problems.Add(verdict);
            }
        }
    }
}
