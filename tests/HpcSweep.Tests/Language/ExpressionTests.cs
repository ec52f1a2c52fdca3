using HpcSweep.Definition;

namespace HpcSweep.Tests.Language;

public sealed class ExpressionTests
{
    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("10 - 3 - 2", 5)]
    [InlineData("8 / 4 / 2", 1)]
    [InlineData("2^3^2", 512)]
    [InlineData("2 ** 3", 8)]
    [InlineData("-3^2", -9)]
    [InlineData("2^-1", 0.5)]
    [InlineData("2^-1 * 4", 2)]
    [InlineData("(-2)^3", -8)]
    [InlineData("- -+2", 2)]
    [InlineData(".5 + 5. + 1_000 + 1E2", 1105.5)]
    [InlineData("1 < 2 < 3", 1)]
    [InlineData("3 > 2 > 1", 1)]
    [InlineData("1 < 5 < 3", 0)]
    [InlineData("not 1 == 2", 1)]
    [InlineData("true or false and false", 1)]
    [InlineData("!1 || 1 && 2 != 3", 1)]
    [InlineData("5 and 7", 1)]
    [InlineData("mod(-1, 3)", 2)]
    [InlineData("mod(1, -3)", -2)]
    [InlineData("mod(-6, 3)", 0)]
    [InlineData("min(4, 2, 3) + max(4, 2, 9)", 11)]
    [InlineData("sign(-3) * abs(-2) + floor(1.5) + ceil(1.5) + sqrt(9) + pow(2, 2)", 8)]
    [InlineData("cos(pi)", -1)]
    [InlineData("if(2, 3, 0 / 0)", 3)]
    [InlineData("6 ÷ 2 × 3 · 2 − 1e−1", 17.9)]
    [InlineData("1\u00A0≤\u202F2 ≠ 3", 1)]
    [InlineData("1 # one\n + 2", 3)]
    [InlineData("false and missing()", 0)]
    [InlineData("missing() or true", 1)]
    [InlineData("is_missing(missing() + 1)", 1)]
    [InlineData("true and missing()", double.NaN)]
    [InlineData("false or missing()", double.NaN)]
    [InlineData("not missing()", double.NaN)]
    [InlineData("missing() != 1", double.NaN)]
    [InlineData("max(1, missing())", double.NaN)]
    [InlineData("if(missing(), 1, 2)", double.NaN)]
    public void An_expression_has_its_documented_value(string text, double expected) =>
        Assert.Equal(expected, ConstantFolder.Evaluate(OutputOf(text).Value));

    [Theory]
    [InlineData("1 < 2", true)]
    [InlineData("(1 < 2 < 3)", true)]
    [InlineData("not 2", true)]
    [InlineData("is_missing(2)", true)]
    [InlineData("(1 < 2) * 1", false)]
    [InlineData("if(1 < 2, 1, 0)", false)]
    public void Only_conditions_are_boolean_columns(string text, bool isBoolean) =>
        Assert.Equal(isBoolean, OutputOf(text).IsBoolean);

    [Fact]
    public void Names_of_functions_and_other_scripts_are_free()
    {
        SweepDefinition sweep = SweepLoader.Parse("""
            parameters = { max = 2, pi = 3, "β" = 5, "R₀" = 7, lambda = "max(max, pi) * β * R₀" }
            outputs.x = "lambda"
            """);

        Assert.Equal(105, Definition.Loading.ValuesOf(sweep.Parameters).ValueOf("lambda"));
    }

    private static Output OutputOf(string text) => SweepLoader.Parse($"outputs.x = '''{text}'''").Outputs[0];
}
