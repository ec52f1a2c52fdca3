using HpcSweep.Tests.Engine;

namespace HpcSweep.Tests.Compiler;

/// <summary>
/// The error must fall sixteenfold when the step halves. It is summed over many switching times, since for any one
/// it also depends on where in a step the switch falls.
/// </summary>
public sealed class OrderTests
{
    private const string Growth = """
        [parameters]
        h = 1
        s = 1
        [initial]
        x = 0.1
        y = 0.9
        k = 1
        [time]
        end = 4
        step = "h"
        [grid]
        h = [0.1, 0.05, 0.025]
        s = { from = 1.003, to = 1.997, count = 37 }
        [outputs]
        result = "final(x)"
        """;

    private const string Unused = "[events.start]\nwhen = 't >= 0'\nset = { k = 1 }";

    [Fact]
    public void A_smooth_model_is_of_fourth_order() =>
        AssertFourthOrder(Logistic("s", Unused), s => After(4 * s));

    [Fact]
    public void A_rate_that_follows_time_is_of_fourth_order() =>
        AssertFourthOrder(Logistic("s * cos(t)", Unused), s => After(s * Math.Sin(4)));

    [Fact]
    public void A_time_switch_keeps_the_order() =>
        AssertFourthOrder(Logistic("if(t < s, 2, -1)", Unused), s => After((2 * s) - (4 - s)));

    [Fact]
    public void A_pulse_shorter_than_a_step_keeps_the_order() =>
        AssertFourthOrder(Logistic("if(s < t < s + 0.002, 3, 1)", Unused), _ => After(4.004));

    [Fact]
    public void A_kink_in_time_keeps_the_order() =>
        AssertFourthOrder(Logistic("min(t, s)", Unused), s => After((s * s / 2) + (s * (4 - s))));

    [Fact]
    public void A_state_event_keeps_the_order() => AssertFourthOrder(
        Logistic("k", "[events.turn]\nwhen = 'x >= s / 4'\nset = { k = -1 }"),
        s => After((2 * Math.Log(9 * s / (4 - s))) - 4));

    [Fact]
    public void A_switch_on_a_state_keeps_the_order() => AssertFourthOrder(
        Logistic("if(x < s / 4, 1, 0.5)", Unused), s => After((Math.Log(9 * s / (4 - s)) + 4) / 2));

    [Fact]
    public void A_maximum_between_steps_is_of_fourth_order() => AssertFourthOrder(
        Logistic("s - t", Unused).Replace("final(x)", "max(x)", StringComparison.Ordinal),
        s => After(s * s / 2));

    [Fact]
    public void An_integral_over_a_window_is_of_fourth_order() => AssertFourthOrder(
        Logistic("1", Unused).Replace("final(x)", "integral(x, from = s)", StringComparison.Ordinal),
        s => Math.Log((9 + Math.Exp(4)) / (9 + Math.Exp(s))));

    // With 1 - x in place of y, the log-odds would be integrated, which RK4 does exactly.
    private static string Logistic(string rate, string events) =>
        $"{Growth}\n[derivatives]\nx = '({rate}) * x * y'\ny = '-({rate}) * x * y'\n{events}";

    private static double After(double integralOfRate) => 1 / (1 + (9 * Math.Exp(-integralOfRate)));

    private static void AssertFourthOrder(string sweep, Func<double, double> exact)
    {
        Outcome outcome = Outcome.Of(sweep).AllOk();
        double[] errors = [.. outcome["s"].Zip(outcome["result"], (s, result) => Math.Abs(result - exact(s)))
            .Chunk(37)
            .Select(atOneStep => atOneStep.Sum())];

        Assert.InRange(errors[0] / errors[1], 14, 18);
        Assert.InRange(errors[1] / errors[2], 14, 18);
    }
}
