using HpcSweep.Tests.Engine;
using static System.Math;

namespace HpcSweep.Tests.Compiler;

/// <summary>The rules of events, each with its event at another time in every lane, and never in some.</summary>
public sealed class EventTests
{
    private const double Tolerance = 1e-7;

    // Until an event says otherwise, x = exp(r t).
    private const string Growth = """
        [parameters]
        r = 1
        [initial]
        x = 1
        a = 1
        b = 2
        [derivatives]
        x = "r * x"
        a = "0"
        b = "0"
        [grid]
        r = [-0.3, 0, 0.05, 0.21, 0.33, 0.5, 0.77, 1, 1.3]
        [time]
        end = 5
        step = 0.01
        [outputs]
        x_end = "final(x)"
        a_end = "final(a)"
        b_end = "final(b)"
        t_end = "final(t)"
        fired = "e"

        """;

    private const string Ball = """
        [parameters]
        bounce = 1
        [initial]
        height = 1
        v = 0
        count = 0
        [derivatives]
        height = "v"
        v = "-2"
        [events.hit]
        when = "height <= 0"
        set = { v = "-bounce * v", count = "count + 1" }
        repeat = true
        [grid]
        bounce = [0.2, 0.5, 0.9, 1]
        [outputs]
        last = "hit"
        bounces = "final(count)"
        [time]
        end = 6

        """;

    [Fact]
    public void A_state_event_fires_once_where_its_condition_turns_true()
    {
        Outcome outcome = With("e = { when = 'x >= 2', set = { x = 1 } }");

        outcome.Expect("fired", "r", Doubling, Tolerance);
        outcome.Expect("x_end", "r", r => Exp(5 * r) / (Doubles(r) ? 2 : 1), Tolerance);
    }

    [Fact]
    public void A_repeating_event_fires_at_every_turn_and_keeps_its_latest_time()
    {
        Outcome outcome = With("e = { when = 'x >= 2', set = { x = 1, a = 'a + 1' }, repeat = true }");

        outcome.Expect("a_end", "r", r => 1 + Doublings(r), 0);
        outcome.Expect("fired", "r", r => Doublings(r) * Doubling(r), Tolerance);
    }

    [Fact]
    public void A_condition_that_stays_true_does_not_fire_again() =>
        With("e = { when = 'x >= 2', set = { a = 'a + 1' }, repeat = true }")
            .Expect("a_end", "r", r => Doubles(r) ? 2 : 1, 0);

    [Fact]
    public void An_event_fires_at_the_start_if_its_condition_holds_then() =>
        With("e = { when = 'x * r > 0.4', set = { a = 5 } }")
            .Expect("fired", "r", r => r > 0.2 ? Max(0, Log(0.4 / r) / r) : double.NaN, Tolerance);

    [Theory]
    [InlineData("t == 5 * r")]
    [InlineData("t >= 5 * r and r >= 0")]
    [InlineData("t / 5 - r == 0")]
    public void A_time_event_fires_exactly_from_the_start_to_the_end(string when)
    {
        Outcome outcome = With($"e = {{ when = '{when}', set = {{ x = '3 * x' }} }}");

        outcome.Expect("fired", "r", r => r is >= 0 and <= 1 ? Round(5 * r, 9) : double.NaN, 0);
        outcome.Expect("x_end", "r", r => Exp(5 * r) * (r is >= 0 and <= 1 ? 3 : 1), Tolerance);
    }

    [Theory]
    [InlineData("mod(t, 0.3) == 0", 17)]
    [InlineData("mod(t, 0.3) < 0.001", 17)]
    [InlineData("mod(t, 0.1) == 0 and t < 4.95", 50)]
    [InlineData("mod(t / 7, 0.013) == 0", 55)]
    [InlineData("mod(t - 0.07, 1 / 3) == 0", 15)]
    [InlineData("t == 0 or t >= e + 0.3", 17)]
    [InlineData("t >= 0.003 * a", 1666)]
    [InlineData("sin(20 * t) > 0.9999", 16)]
    public void Periodic_events_miss_no_turn(string when, int firings) =>
        With($"e = {{ when = '{when}', set = {{ a = 'a + 1' }}, repeat = true }}").Expect("a_end", 1 + firings, 0);

    [Fact]
    public void A_periodic_event_falls_on_the_decimal_times_meant()
    {
        Outcome outcome = Outcome.Of(Growth + """
            dosed = "at(x, 0.3)"
            [events]
            e = { when = "mod(t, 0.1) == 0", set = { x = 5 }, repeat = true }
            [series]
            every = 0.1
            columns = ["x"]
            """);

        outcome.Expect("dosed", 5, 0);
        Assert.All(outcome.Series.GetNumbers("x"), x => Assert.Equal(5, x));
    }

    [Fact]
    public void Of_crests_that_an_event_makes_equal_the_first_is_the_maximum() => Outcome
        .Of(Growth + "first = 'time_of_max(x)'\n[events]\ne = { when = 'x >= 2', set = { x = 1 }, repeat = true }")
        .Expect("first", "r", r => r <= 0 ? 0 : Min(5, Log(2) / r), Tolerance);

    [Fact]
    public void An_equality_of_states_fires_at_the_crossing() =>
        With("e = { when = 'x == 2', set = { a = 5 } }").Expect("fired", "r", Doubling, Tolerance);

    [Fact]
    public void Assignments_all_read_the_values_from_before_the_event()
    {
        Outcome outcome = With("e = { when = 'x >= 2', set = { a = 'b', b = 'a' } }");

        outcome.Expect("a_end", "r", r => Doubles(r) ? 2 : 1, 0);
        outcome.Expect("b_end", "r", r => Doubles(r) ? 1 : 2, 0);
    }

    [Fact]
    public void Events_due_together_fire_in_file_order() => With("""
        e = { when = "x >= 2", set = { a = "a + 1", x = 0 } }
        f = { when = "x >= 2", set = { a = "10 * a" } }
        """).Expect("a_end", "r", r => Doubles(r) ? 20 : 1, 0);

    [Fact]
    public void An_event_triggers_another_at_once_or_after_a_delay()
    {
        Outcome outcome = With("""
            e = { when = "t >= g + 1", set = { b = "x" } }
            g = { when = "a > 4", set = { x = 1 } }
            f = { when = "x >= 2", set = { a = 5 } }
            """);

        outcome.Expect("fired", "r", r => Doubling(r) + 1, Tolerance);
        outcome.Expect("b_end", "r", r => Doubles(r) ? Exp(r) : 2, Tolerance);
    }

    [Fact]
    public void Stop_ends_the_run_of_that_set_alone()
    {
        Outcome outcome = With("e = { when = 'x >= 2', set = { a = 5 }, stop = true }");

        outcome.Expect("t_end", "r", r => Doubles(r) ? Doubling(r) : 5, Tolerance);
        outcome.Expect("x_end", "r", r => Min(2, Exp(5 * r)), Tolerance);
        outcome.Expect("a_end", "r", r => Doubles(r) ? 5 : 1, 0);
    }

    [Fact]
    public void A_missing_condition_is_false() =>
        With("e = { when = 'sqrt(x - 2) >= 0', set = { a = 5 } }").Expect("fired", "r", Doubling, Tolerance);

    [Fact]
    public void Events_that_trigger_each_other_for_ever_are_stuck()
    {
        Outcome outcome = Outcome.Of(Growth + """
            [events]
            e = { when = "x >= 2 and a > 0", set = { a = -1 }, repeat = true }
            f = { when = "a < 0", set = { a = 1 }, repeat = true }
            """);

        Assert.Equal(outcome["r"].Select(r => Doubles(r) ? "stuck" : "ok"), outcome.Status);
        outcome.Expect("x_end", "r", r => Doubles(r) ? double.NaN : Exp(5 * r), Tolerance);
    }

    [Theory]
    [InlineData("step = 0.1")]
    [InlineData("")]
    public void A_ball_that_comes_to_rest_is_stuck_and_one_that_bounces_on_is_not(string step)
    {
        Outcome outcome = Outcome.Of(Ball + step);

        Assert.Equal(["stuck", "stuck", "ok", "ok"], outcome.Status);
        outcome.Expect("bounces", "bounce", e => e < 0.9 ? double.NaN : Round(4 - (10 * (e - 0.9))), 0);
        Outcome.AssertClose(1 + (2 * (0.9 + 0.81 + 0.729)), outcome["last"][2], Tolerance, "the last bounce");
    }

    [Fact]
    public void An_event_that_makes_a_state_infinite_diverges()
    {
        Outcome outcome = Outcome.Of(Growth + "[events]\ne = { when = 'x >= 2', set = { a = '1 / (b - 2)' } }");

        Assert.Equal(outcome["r"].Select(r => Doubles(r) ? "diverged" : "ok"), outcome.Status);
    }

    private static Outcome With(string events) => Outcome.Of($"{Growth}[events]\n{events}").AllOk();

    private static double Doublings(double r) => Max(0, Floor(5 * r / Log(2)));

    private static bool Doubles(double r) => Doublings(r) > 0;

    private static double Doubling(double r) => Doubles(r) ? Log(2) / r : double.NaN;
}
