using static System.Math;

namespace HpcSweep.Tests.Engine;

/// <summary>Runs that slide along several switches at once.</summary>
public sealed class SlidingTests
{
    private const double Tolerance = 1e-6;

    public static TheoryData<string> Methods =>
        ["", "step = 0.01", "method = 'rk4'", "method = 'explicit'", "method = 'stiff'"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Sixteen_wards_each_stay_full_on_a_switch_of_their_own(string method)
    {
        int[] sizes = [.. Enumerable.Range(1, 16)];
        Outcome outcome = Outcome.Of($"""
            [dimensions]
            age = 16
            [parameters]
            arrivals = 20
            "beds[age]" = [{string.Join(", ", sizes)}]
            [grid]
            arrivals = [17, 20, 50]
            [initial]
            "H[age]" = 0
            [derivatives]
            "H[age]" = "if(H[age] < beds[age], arrivals, 0) - H[age]"
            [outputs]
            "occupied[age]" = "final(H[age])"
            "days_closed[age]" = "time_while(H[age] >= beds[age])"
            [time]
            end = 10
            {method}
            """).AllOk();

        foreach (int beds in sizes)
        {
            // A full ward admits as many as leave it, so it is open for the share beds / arrivals of the time.
            double DaysFull(double arrivals) => 10 + Log(1 - (beds / arrivals));
            double DaysClosed(double arrivals) => DaysFull(arrivals) * (1 - (beds / arrivals));

            outcome.Expect($"occupied_{beds}", beds, Tolerance);
            outcome.Expect($"days_closed_{beds}", "arrivals", DaysClosed, Tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Another_form_of_the_level_stops_sliding_once_it_drifts_away(string method)
    {
        // Deaths set in gradually. From then on 1% of the living are fewer than 0.01.
        Outcome outcome = Outcome.Of($"""
            parameters.onset = 50
            grid.onset = [20, 50, 90]
            variables.new = "0.5 * if(I / (S + I + R) > 0.01, 0.3, 1) * S * I"
            outputs.days = "final(cost)"
            [initial]
            S = 0.99
            I = 0.01
            R = 0
            cost = 0
            [derivatives]
            S = "-new"
            I = "new - 0.2 * I"
            R = "0.2 * I - 1e-4 * max(t - onset, 0) * R"
            cost = "if(I > 0.01, 1, 0)"
            [time]
            end = 120
            {method}
            """).AllOk();

        // The measure is on for the share (1 - 0.4 / S) / 0.7 of the time, while S falls by 0.002 a day.
        outcome.Expect("days", "onset", t => (t + (200 * Log(1 - (0.002 * t / 0.99)))) / 0.7, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Two_slides_whose_joint_effect_is_undefined_are_stuck(string method)
    {
        // Once both slide, each is on for half of the time, but both at once for any share from none to a half.
        Outcome outcome = Outcome.Of($"""
            [parameters]
            start = 5
            [grid]
            start = [2, 5]
            [initial]
            x = "start"
            y = 1
            z = 0
            [derivatives]
            x = "if(x > 0, -1, 1)"
            y = "if(y > 0, -1, 1)"
            z = "if(x > 0 and y > 0, 1, 0)"
            [outputs]
            both_on = "final(z)"
            [time]
            end = 3
            {method}
            """);

        Assert.Equal(["stuck", "ok"], outcome.Status);
        outcome.Expect("both_on", "start", start => start < 3 ? double.NaN : 2, Tolerance);
        Assert.Contains(outcome.Warnings, warning => warning.Contains("at t = 2, the switches in the equations"));
    }
}
