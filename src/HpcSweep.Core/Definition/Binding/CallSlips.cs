using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Says what was probably meant where a parameter, state or variable is called like a function.</summary>
internal static class CallSlips
{
    public static Remedy Explain(CallSyntax call, Symbol symbol, Context context)
    {
        string name = call.Element?.Span.Text ?? symbol.Name;
        Remedy NoFunction(string hint) => new($"'{name}' is {Symbol.Describe(symbol.Kind)}, not a function", hint);
        Remedy product = NoFunction($"to multiply, write {name} * (...)");
        if (call.Element is null && symbol.Dimensions.Count > 0)
        {
            return NoFunction($"write an element with square brackets: {symbol.Shape}");
        }

        if (call.Arguments is not [Syntax argument])
        {
            return ForeignCalls.Explain(call.Span.Text) ?? product;
        }

        string atThatTime = $"write at({name}, {argument.Span.Text})";
        return argument switch
        {
            NameSyntax { Name: "t" } => NoFunction($"write just {name}"),
            _ when symbol.Kind is not (SymbolKind.State or SymbolKind.Variable) => product,
            ChainSyntax { Operands: [NameSyntax { Name: "t" }, Syntax delay], Operators: [Operator.Subtract] } =>
                ForeignCalls.Delay(name, delay.Span.Text),
            ChainSyntax { Operands: [NameSyntax { Name: "t" }, ..], Operators: [Operator.Subtract, ..] } =>
                ForeignCalls.Delay(name, "tau"),
            _ when context.Allows(Uses.Summary) => NoFunction($"for its value at that time, {atThatTime}"),
            NumberSyntax or DateSyntax =>
                NoFunction($"only its present value is known here; under [outputs], {atThatTime}"),
            _ => product,
        };
    }
}
