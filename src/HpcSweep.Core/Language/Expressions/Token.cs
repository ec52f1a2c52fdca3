namespace HpcSweep.Language;

internal enum TokenType
{
    Number,
    Date,
    Name,
    Label,

    /// <summary>An operator, a bracket or a reserved word.</summary>
    Symbol,
    End,
}

/// <summary>A word of an expression. <paramref name="Text"/> is its plain spelling: <c>*</c> for <c>×</c>.</summary>
internal readonly record struct Token(TokenType Type, string Text, TextSpan Span)
{
    public bool Is(string symbol) => Type == TokenType.Symbol && Text == symbol;
}

/// <summary>Ends the reading of one expression at its first mistake.</summary>
internal sealed class ExpressionException(string message, TextSpan span, string? hint = null) : Exception(message)
{
    public TextSpan Span { get; } = span;

    public Diagnostic Diagnostic { get; } = Diagnostic.Error(message, span, hint);
}
