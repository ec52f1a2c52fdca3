using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Compiler;

/// <summary>The kernel's own functions, which it uses for arguments that move, against .NET's scalar ones.</summary>
public sealed class FunctionAccuracyTests
{
    private const double Ulp = 2.220446049250313e-16;

    private static readonly double[] Arguments = [.. Magnitudes().SelectMany(x => new[] { x, -x }), double.NaN];

    [Fact]
    public void Exp_is_within_two_units_in_the_last_place() => Compare("exp(x)", Math.Exp, y => 2 * Ulp * y);

    [Fact]
    public void Log_is_within_two_units() => Compare("log(x)", Math.Log, y => 2 * Ulp * y);

    [Fact]
    public void Tanh_is_within_three_units() => Compare("tanh(x)", Math.Tanh, y => 3 * Ulp * y);

    [Fact]
    public void Sine_and_cosine_are_within_two_units_of_one_while_the_angle_has_a_phase()
    {
        Compare("sin(x)", x => Math.Abs(x) < 1e15 ? Math.Sin(x) : double.NaN, _ => 2 * Ulp);
        Compare("cos(x)", x => Math.Abs(x) < 1e15 ? Math.Cos(x) : double.NaN, _ => 2 * Ulp);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(-1.7)]
    [InlineData(3)]
    [InlineData(21)]
    public void Powers_lose_digits_only_with_the_logarithm_of_the_result(double exponent) => Compare(
        $"x^({exponent})",
        x => x < 0 && !double.IsInteger(exponent) ? double.NaN : Math.Pow(x, exponent),
        y => y == 0 ? 0 : Ulp * (2 + (2 * Math.Abs(Math.Log(y)))) * y);

    private static IEnumerable<double> Magnitudes()
    {
        var random = new Random(1);
        return
        [
            0, double.Epsilon, 1e-310, 1 - (Ulp / 2), 1, 1 + Ulp, Math.PI / 2, Math.PI, 709.78, 709.79, 745.1, 746,
            double.MaxValue, double.PositiveInfinity,
            .. Enumerable.Range(0, 1000).Select(_ => 4 * random.NextDouble()),
            .. Enumerable.Range(0, 1000).Select(_ => Math.Pow(10, (20 * random.NextDouble()) - 5)),
            .. Enumerable.Range(0, 300).Select(_ => Math.Pow(10, (600 * random.NextDouble()) - 300)),
        ];
    }

    private static void Compare(string call, Func<double, double> exact, Func<double, double> allowedAtSize)
    {
        // A state must be finite, so it only carries the parameter into an expression that moves.
        var run = new DirectRun(
            $"""
            [parameters]
            p = 0
            [initial]
            carrier = 0
            [variables]
            x = "if(carrier < 5, p, 0)"
            [derivatives]
            carrier = "1 - carrier"
            [time]
            end = 1
            step = 1
            [outputs]
            value = "final({call})"
            infinity = "if(abs(value) > {double.MaxValue}, sign(value), 0)"
            """,
            "p");
        double[][] columns = run.Solve(Arguments).Values;

        foreach ((double x, double value, double infinity) in Arguments.Zip(columns[0], columns[1]))
        {
            double actual = Math.Abs(infinity) == 1 ? infinity * double.PositiveInfinity : value;
            double expected = exact(x);
            double allowed = double.IsFinite(expected) ? allowedAtSize(Math.Abs(expected)) : 0;
            bool isFlushed = actual == 0 && Math.Abs(expected) < 1e-307;
            Assert.True(
                actual.Equals(expected) || isFlushed || Math.Abs(actual - expected) <= allowed,
                $"{call} at {x} is {actual}, but should be {expected}");
        }
    }
}
