using static System.Math;

namespace HpcSweep.Tests.Engine;

/// <summary>With no step given, a row whose status is ok lies within ten times the tolerance of the truth.</summary>
public sealed class FoundStepTests
{
    private static readonly Dictionary<string, Problem> Problems = new()
    {
        ["decay to a tiny tail"] = new("x = 1", "x = '-p * x'", 100, "final(x)", (0.01, 5), p => Exp(-100 * p)),
        ["femtomolar reaction"] =
            new("x = 1e-15", "x = '-p * x^2'", 60, "final(x)", (1e13, 1e17), p => 1 / (1e15 + (60 * p))),
        ["population of billions"] = new(
            "x = 1", "x = 'p * x * (1 - x / 8e9)'", 365, "first_time(x > 4e9)", (0.07, 3), p => Log(8e9 - 1) / p),
        ["stiff relaxation"] = new(
            "x = 0",
            "x = 'p * (cos(t) - x)'",
            6,
            "final(x)",
            (10, 1e4),
            p => p * ((p * Cos(6)) + Sin(6)) / ((p * p) + 1)),
        ["intermediate of a chain"] = new(
            "a = 1\nb = 0", "a = '-a'\nb = 'a - p * b'", 365, "max(b)", (1.5, 30), p => Pow(p, p / (1 - p))),
        ["spring"] = new("x = 1\nv = 0", "x = 'v'\nv = '-p^2 * x'", 50, "final(x)", (0.1, 20), p => Cos(50 * p)),
        ["spring damped to a tiny tail"] = new(
            "x = 1\nv = 0",
            "x = 'p * v - x'\nv = '-p * x - v'",
            30,
            "final(x)",
            (1, 30),
            p => Exp(-30) * Cos(30 * p)),
        ["orbit"] = new(
            "x = 1\ny = 0\nu = 0\nv = 'p'",
            "x = 'u'\ny = 'v'\nu = '-x / (x^2 + y^2)^1.5'\nv = '-y / (x^2 + y^2)^1.5'",
            20,
            "min(x)",
            (0.5, 1.2),
            p => -p * p / (2 - (p * p))),
        ["fall with drag"] =
            new("v = 0", "v = '9.81 - p * v * abs(v)'", 5, "final(v)", (1e-3, 10), p =>
                Sqrt(9.81 / p) * Tanh(5 * Sqrt(9.81 * p))),
        ["narrow pulse"] =
            new("x = 1", "x = 'exp(-((t - p) / 0.05)^2)'", 365, "final(x)", (10, 350), _ => 1 + (0.05 * Sqrt(PI))),
        ["narrow pulse on a clock of its own"] = new(
            "x = 1\nage = 0",
            "x = 'exp(-((age - p) / 0.05)^2)'\nage = '1'",
            365,
            "final(x)",
            (10, 350),
            _ => 1 + (0.05 * Sqrt(PI))),
        ["forcing in step with the grid"] = new(
            "x = 0", "x = 'cos(2 * pi * 2^floor(p) * t)^2'", 1, "final(x)", (5, 14), _ => 0.5),
        ["kink in a state"] = new(
            "x = 0.01", "x = 'min(x, p)'", 8, "final(x)", (0.02, 5), p => p * (9 - Log(p / 0.01))),
        ["jump in a state"] = new(
            "x = 1", "x = 'if(x < p, x, 0.5 * x)'", 3, "final(x)", (1.5, 15), p => Sqrt(p) * Exp(1.5)),
        ["brief spell of a state"] = new(
            "x = 1\ny = 1", "x = 'x'\ny = 'if(p < x < 1.002 * p, 10, 0)'", 3, "final(y)", (1.5, 15), _ =>
                1 + (10 * Log(1.002))),
        ["tank that runs dry"] = new(
            "h = 1", "h = '-p * sqrt(max(h, 0))'", 10, "integral(h)", (0.3, 3), p => 2 / (3 * p)),
        ["late outbreak"] = new(
            "x = 1e-30", "x = 'p * x * (1 - x)'", 365, "time_of_max(x * (1 - x))", (0.2, 5), p => Log(1e30) / p),
        ["many fast crests"] = new(
            "x = 0\nv = 1", "x = 'p * v'\nv = '-p * x'", 100, "count_peaks(x, 0.5)", (0.5, 30), p =>
                Floor((50 * p / PI) + 0.75)),
        ["polynomial with close roots"] = new(
            "x = '-p'",
            "x = '1'",
            365,
            "time_while(x * (x - 0.5) * (x - 1) * (x - 2) < 0)",
            (10, 350),
            _ => 1.5),
    };

    public static TheoryData<string> Names => [.. Problems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seeded_family_is_solved_to_its_tolerance(string name)
    {
        Problem problem = Problems[name];

        // The error of a jump falls only as fast as the step, so a tight tolerance would take long.
        double tolerance = problem.Derivatives.Contains("if(") ? 1e-3 : 1e-6;

        Outcome outcome = Outcome.Of($$"""
            [parameters]
            p = 1
            [initial]
            {{problem.Initial}}
            [derivatives]
            {{problem.Derivatives}}
            [time]
            end = {{problem.End}}
            tolerance = {{tolerance}}
            [outputs]
            answer = "{{problem.Summary}}"
            [sample]
            method = "random"
            count = 24
            seed = 1
            parameters.p = { distribution = "loguniform", min = {{problem.Range.Min}}, max = {{problem.Range.Max}} }
            """);

        outcome.AllOk().Expect("answer", "p", problem.Exact, 10 * tolerance);
        Assert.All(outcome["step_error"], error => Assert.InRange(error, 0, tolerance));
    }

    [Theory]
    [InlineData("final(still)", 3)]
    [InlineData("max(nothing)", 0)]
    [InlineData("time_of_max(still)", 0)]
    [InlineData("final(v)", 0)]
    [InlineData("integral(x)", 0)]
    [InlineData("final(x^2 + v^2 - 1)", 0)]
    [InlineData("max(abs(a + b - 1))", 0)]
    [InlineData("min(abs(x))", 0)]
    [InlineData("min(x^2)", 0)]
    [InlineData("final(1 - b)", 0)]
    public void Constants_and_true_zeros_do_not_halve_for_ever(string summary, double exact)
    {
        Outcome outcome = Outcome.Of(Quiet(summary)).AllOk();

        outcome.Expect("answer", exact, 1e-10);
        Assert.All(outcome["step_used"], step => Assert.InRange(step, 1e-5, 1));
    }

    [Fact]
    public void A_climb_too_slow_to_show_in_the_value_is_highest_at_its_end()
    {
        Outcome outcome = Outcome.Of(Quiet("time_of_max(b)")).AllOk();

        outcome.Expect("answer", 2 * PI, 0);
        Assert.All(outcome["step_used"], step => Assert.InRange(step, 1e-3, 1));
    }

    [Fact]
    public void A_run_that_stops_within_its_first_steps_is_still_refined() => Outcome
        .Of(Quiet("done") + "\n[events]\ndone = { when = 'a < 0.5', stop = true }", "time.end=100")
        .AllOk()
        .Expect("answer", "w", w => Log(2) / (10 * w), 1e-5);

    [Fact]
    public void A_set_that_reaches_the_least_step_is_inexact_or_diverged()
    {
        Outcome outcome = Outcome.Of("""
            [parameters]
            k = 1
            [initial]
            x = 1
            [derivatives]
            x = "-k * x"
            [time]
            end = 1
            method = "rk4"
            min_step = "1 / 256"
            [grid]
            k = [1, 40, 1e6]
            [outputs]
            left = "final(x)"
            """);

        Assert.Equal(["ok", "inexact", "diverged"], outcome.Status);
        Assert.Equal(1.0 / 256, outcome["step_used"][1]);
        double trueError = Abs((outcome["left"][1] / Exp(-40)) - 1);
        Assert.InRange(outcome["step_error"][1], trueError / 2, trueError * 2);
    }

    private static string Quiet(string summary) => $"""
        [parameters]
        w = 1
        [initial]
        x = 1
        v = 0
        a = 1
        b = 0
        still = 3
        nothing = 0
        [derivatives]
        x = "w * v"
        v = "-w * x"
        a = "-10 * w * a"
        b = "10 * w * a"
        still = "0"
        nothing = "nothing * x"
        [grid]
        w = [1, 2, 3]
        [time]
        end = "2 * pi"
        [outputs]
        answer = "{summary}"
        """;

    private sealed record Problem(
        string Initial,
        string Derivatives,
        double End,
        string Summary,
        (double Min, double Max) Range,
        Func<double, double> Exact);
}
