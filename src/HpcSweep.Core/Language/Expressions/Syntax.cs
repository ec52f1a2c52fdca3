namespace HpcSweep.Language;

/// <summary>An expression as it was written. Its names are not yet looked up.</summary>
internal abstract record Syntax(TextSpan Span);

internal sealed record NumberSyntax(TextSpan Span, double Value) : Syntax(Span);

internal sealed record DateSyntax(TextSpan Span, Moment Date) : Syntax(Span);

internal sealed record NameSyntax(TextSpan Span, string Name) : Syntax(Span);

/// <summary>A label in quotes, for one that is not a name: <c>N['65+']</c>.</summary>
internal sealed record LabelSyntax(TextSpan Span, string Label) : Syntax(Span);

/// <summary><c>C[age, j]</c>, or in a key <c>C[i in age, j in age]</c>.</summary>
internal sealed record ElementSyntax(TextSpan Span, NameSyntax Group, IReadOnlyList<Syntax> Indices) : Syntax(Span);

/// <summary><c>j in age</c>.</summary>
internal sealed record RangeSyntax(TextSpan Span, NameSyntax Index, NameSyntax Dimension) : Syntax(Span);

internal sealed record UnarySyntax(TextSpan Span, Operator Operator, Syntax Operand) : Syntax(Span);

/// <summary>Operands joined by binary operators of one precedence.</summary>
internal sealed record ChainSyntax(TextSpan Span, IReadOnlyList<Syntax> Operands, IReadOnlyList<Operator> Operators)
    : Syntax(Span);

/// <summary>
/// <c>f(a, b, from = c)</c>, with ranges <c>sum(a for j in age)</c>, or with an element <c>mobility[region](t)</c>.
/// </summary>
internal sealed record CallSyntax(
    TextSpan Span,
    NameSyntax Function,
    IReadOnlyList<Syntax> Arguments,
    IReadOnlyList<NamedArgument> Named,
    IReadOnlyList<RangeSyntax> Ranges,
    ElementSyntax? Element) : Syntax(Span);

internal sealed record NamedArgument(Syntax Name, Syntax Value);
