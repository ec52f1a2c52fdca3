using System.Globalization;

namespace HpcSweep.Language;

/// <summary>A recursive-descent parser. Runs of one precedence are read in a loop, so only nesting recurses.</summary>
internal sealed class ExpressionParser
{
    private static readonly Dictionary<string, Operator> Disjunctions = new() { ["or"] = Operator.Or };
    private static readonly Dictionary<string, Operator> Conjunctions = new() { ["and"] = Operator.And };

    private static readonly Dictionary<string, Operator> Comparisons = new()
    {
        ["<"] = Operator.Less,
        ["<="] = Operator.LessOrEqual,
        [">"] = Operator.Greater,
        [">="] = Operator.GreaterOrEqual,
        ["=="] = Operator.Equal,
        ["!="] = Operator.NotEqual,
    };

    private static readonly Dictionary<string, Operator> Sums =
        new() { ["+"] = Operator.Add, ["-"] = Operator.Subtract };

    private static readonly Dictionary<string, Operator> Products =
        new() { ["*"] = Operator.Multiply, ["/"] = Operator.Divide };

    private readonly List<Token> tokens;
    private int position;
    private int depth;

    private ExpressionParser(List<Token> tokens) => this.tokens = tokens;

    private Token Current => tokens[position];

    private Token Previous => tokens[position - 1];

    /// <summary>The syntax of an expression, or null once its first mistake has been reported.</summary>
    public static Syntax? Parse(TomlString source, Problems problems)
    {
        try
        {
            var parser = new ExpressionParser(Lexer.Split(source));
            Syntax expression = parser.Disjunction();
            return parser.Current.Type == TokenType.End
                ? expression
                : throw ExpressionSlips.AfterOperand(parser.Previous, parser.Current, parser.Peek(), open: null);
        }
        catch (ExpressionException mistake)
        {
            if (!ForeignSyntax.Explains(source, mistake.Span, problems))
            {
                problems.Add(mistake.Diagnostic);
            }

            return null;
        }
    }

    public static bool IsComparison(Operator candidate) => Comparisons.ContainsValue(candidate);

    private Syntax Disjunction() => Chain(Disjunctions, Conjunction);

    private Syntax Conjunction() => Chain(Conjunctions, Negation);

    private Syntax Negation() => Accept("not") ? Prefixed(Operator.Not, Negation) : Chain(Comparisons, Sum);

    private Syntax Sum() => Chain(Sums, Product);

    private Syntax Product() => Chain(Products, Signed);

    private Syntax Signed() => Accept("-") ? Prefixed(Operator.Negate, Signed) : Accept("+") ? Nested(Signed) : Power();

    private Syntax Power()
    {
        TextSpan start = Current.Span;
        Syntax operand = Operand();
        if (!Accept("^"))
        {
            return operand;
        }

        Syntax exponent = Nested(Signed);
        return new ChainSyntax(start.Through(Previous.Span), [operand, exponent], [Operator.Power]);
    }

    private Syntax Operand()
    {
        if (Accept("("))
        {
            Token open = Previous;
            Syntax inner = Nested(Disjunction);
            Close(open, ")");
            return inner;
        }

        if (Accept("true") || Accept("false"))
        {
            return new NumberSyntax(Previous.Span, Previous.Is("true") ? 1 : 0);
        }

        if (Current.Type is TokenType.Symbol or TokenType.End)
        {
            throw ExpressionSlips.MissingOperand(position > 0 ? Previous : null, Current);
        }

        Token token = tokens[position++];
        var name = new NameSyntax(token.Span, token.Text);
        return token.Type switch
        {
            TokenType.Number => new NumberSyntax(token.Span, double.Parse(token.Text, CultureInfo.InvariantCulture)),
            TokenType.Date => new DateSyntax(token.Span, DateText.YearFirst(token.Text)!.Value),
            TokenType.Label => new LabelSyntax(token.Span, token.Text),
            _ => Accept("(") ? Call(name) : Accept("[") ? ElementOrCall(name) : name,
        };
    }

    private Syntax ElementOrCall(NameSyntax group)
    {
        ElementSyntax element = Element(group);
        return Accept("(") ? Call(group, element) : element;
    }

    private ElementSyntax Element(NameSyntax group)
    {
        Token open = Previous;
        List<Syntax> indices = [];
        do
        {
            indices.Add(Peek().Is("in") ? Range() : Nested(Disjunction));
        }
        while (Accept(","));

        Close(open, "]");
        return indices.Count <= Limits.Indices
            ? new ElementSyntax(group.Span.Through(Previous.Span), group, indices)
            : throw new ExpressionException($"a group may have at most {Limits.Indices} indices", open.Span);
    }

    private CallSyntax Call(NameSyntax function, ElementSyntax? element = null)
    {
        Token open = Previous;
        List<Syntax> arguments = [];
        List<NamedArgument> named = [];
        List<RangeSyntax> ranges = [];
        while (!Current.Is(")"))
        {
            Syntax argument = Nested(Disjunction);
            if (argument is NameSyntax or ElementSyntax && arguments.Count > 0 && Accept("="))
            {
                named.Add(new NamedArgument(argument, Nested(Disjunction)));
            }
            else
            {
                arguments.Add(argument);
            }

            while (Accept("for") || (ranges.Count > 0 && Accept(",")))
            {
                ranges.Add(Range());
            }

            if (!Accept(","))
            {
                break;
            }
        }

        Close(open, ")");
        return new CallSyntax(function.Span.Through(Previous.Span), function, arguments, named, ranges, element);
    }

    private RangeSyntax Range()
    {
        if (Current.Type != TokenType.Name || !Peek().Is("in") || Peek(2).Type != TokenType.Name)
        {
            throw new ExpressionException("expected an index and a dimension", Current.Span, "as in: j in age");
        }

        var index = new NameSyntax(Current.Span, Current.Text);
        var dimension = new NameSyntax(Peek(2).Span, Peek(2).Text);
        position += 3;
        return new RangeSyntax(index.Span.Through(dimension.Span), index, dimension);
    }

    private Syntax Chain(Dictionary<string, Operator> level, Func<Syntax> operand)
    {
        TextSpan start = Current.Span;
        Syntax first = operand();
        if (!IsAt(level))
        {
            return first;
        }

        List<Syntax> operands = [first];
        List<Operator> operators = [];
        while (IsAt(level))
        {
            operators.Add(level[tokens[position++].Text]);
            operands.Add(operand());
        }

        return new ChainSyntax(start.Through(Previous.Span), operands, operators);
    }

    private bool IsAt(Dictionary<string, Operator> level) =>
        Current.Type == TokenType.Symbol && level.ContainsKey(Current.Text);

    private UnarySyntax Prefixed(Operator prefix, Func<Syntax> operand)
    {
        TextSpan start = Previous.Span;
        Syntax inner = Nested(operand);
        return new UnarySyntax(start.Through(Previous.Span), prefix, inner);
    }

    private Syntax Nested(Func<Syntax> parse)
    {
        if (++depth > Limits.Nesting)
        {
            string message = $"this expression is nested more than {Limits.Nesting} deep";
            throw new ExpressionException(message, Previous.Span, "give its inner parts names of their own");
        }

        Syntax inner = parse();
        depth--;
        return inner;
    }

    private void Close(Token open, string bracket)
    {
        if (!Accept(bracket))
        {
            throw ExpressionSlips.AfterOperand(Previous, Current, Peek(), open);
        }
    }

    private bool Accept(string symbol)
    {
        bool found = Current.Is(symbol);
        position += found ? 1 : 0;
        return found;
    }

    private Token Peek(int ahead = 1) => tokens[Math.Min(position + ahead, tokens.Count - 1)];
}
