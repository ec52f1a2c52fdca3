namespace HpcSweep.Tests.Engine;

public sealed class FoundMomentTests
{
    public static TheoryData<string> Methods =>
        ["time.step=0.01", "time.method=rk4", "time.method=explicit", "time.method=stiff"];

    // y is sin(t), c is cos(t), and x is t^2 / 2 until an event adds 100 at t = 3.
    [Theory]
    [MemberData(nameof(Methods))]
    public void At_takes_the_moment_that_another_summary_finds(string method)
    {
        Outcome outcome = Outcome.Of(
            """
            initial = { y = 0, c = 1, x = 0, ramp = 0 }
            derivatives = { y = "c", c = "-y", x = "t", ramp = 1 }
            time.end = 10
            events.jump = { when = "t >= 3", set = { x = "x + 100", ramp = -100 } }
            [outputs]
            crest = "at(x, time_of_max(y, to = 5))"
            trough = "at(x, time_of_min(y))"
            first = "at(x, time_of_peak(y, 0, 1))"
            second = "at(x, time_of_peak(y, 0, 2))"
            third = "at(x, time_of_peak(y, 0, 3))"
            crossing = "at(x, first_time(y > 0.5))"
            never = "at(x, first_time(y > 2))"
            at_start = "at(x + 1, time_of_max(-t))"
            at_end = "at(x, time_of_max(t))"
            after_event = "at(x, time_of_max(ramp))"
            daily = "at(x - lag(x, 1), time_of_max(y, every = 1))"
            """,
            method).AllOk();

        static double X(double t) => (t * t / 2) + (t >= 3 ? 100 : 0);
        outcome.Expect("crest", X(Math.PI / 2), 1e-6);
        outcome.Expect("trough", X(3 * Math.PI / 2), 1e-6);
        outcome.Expect("first", X(Math.PI / 2), 1e-6);
        outcome.Expect("second", X(5 * Math.PI / 2), 1e-6);
        outcome.Expect("third", double.NaN, 0);
        outcome.Expect("crossing", X(Math.PI / 6), 1e-6);
        outcome.Expect("never", double.NaN, 0);
        outcome.Expect("at_start", 1, 1e-6);
        outcome.Expect("at_end", X(10), 1e-6);
        outcome.Expect("after_event", X(3), 1e-6);
        outcome.Expect("daily", X(8) - X(7), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_epidemic_peaks_where_the_reproduction_number_is_one(string method)
    {
        Outcome outcome = Outcome.Of(
            """
            parameters.R0 = 2
            initial = { S = 0.999, I = 0.001 }
            derivatives = { S = "-R0 * S * I", I = "R0 * S * I - I" }
            time.end = 40
            infection = { states = "I", new.I = "R0 * S * I" }
            grid.R0 = { from = 1.5, to = 6, count = 10 }
            outputs = { left = "at(S, time_of_max(I))", Rt = "at(reproduction_number(), time_of_max(I))" }
            """,
            method).AllOk();

        outcome.Expect("left", "R0", r0 => 1 / r0, 1e-6);
        outcome.Expect("Rt", 1, 1e-6);
    }
}
