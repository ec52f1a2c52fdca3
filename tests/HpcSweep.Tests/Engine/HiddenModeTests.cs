using System.Runtime.Intrinsics;
using HpcSweep.Matrices;
using MathNet.Numerics;

namespace HpcSweep.Tests.Engine;

/// <summary>A long step of the stiff method wipes out any fast swing, even one that should last or grow.</summary>
public sealed class HiddenModeTests
{
    // The distance of (x, v) from (1, 1) turns once in 2 pi, and grows at the rate `growth`. z makes the model stiff.
    private const string Spiral = """
        parameters = { a = 0.01, decay = 0.1, calm = 100, rise = 0.1, end = 100 }
        initial = { x = "1 + a", v = 1, z = 1 }
        variables.growth = "if(t < calm, -decay, rise)"
        derivatives = { x = "growth * (x - 1) + (v - 1)", v = "growth * (v - 1) - (x - 1)", z = "30 * (x - z)" }
        time.end = "end"
        outputs = { last = "final(x)", early = "at(x, end / 10)" }

        """;

    public static TheoryData<string> Methods => ["auto", "stiff"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_faint_swing_is_followed_for_as_long_as_it_shows(string method)
    {
        Outcome outcome = Outcome.Of(Spiral + """
            [sample]
            method = "random"
            count = 800
            [sample.parameters]
            a = { distribution = "loguniform", min = 1e-5, max = 0.1 }
            decay = { distribution = "loguniform", min = 0.002, max = 0.5 }
            end = { distribution = "loguniform", min = 20, max = 1000 }
            """, "calm=1000", $"time.method={method}").AllOk();

        foreach ((int row, double end) in outcome["end"].Index())
        {
            double Exact(double t) => 1 + (outcome["a"][row] * Math.Exp(-outcome["decay"][row] * t) * Math.Cos(t));
            Outcome.AssertClose(Exact(end), outcome["last"][row], 1e-5, $"last in row {row}");
            Outcome.AssertClose(Exact(end / 10), outcome["early"][row], 1e-5, $"early in row {row}");
        }
    }

    // The swing ends as large as it began, from 1e-6 of that or from 1e-26, which no double beside 1 can hold.
    [Theory]
    [MemberData(nameof(Methods))]
    public void It_grows_back_from_what_is_left_unless_that_is_rounding(string method)
    {
        Outcome outcome = Outcome.Of(Spiral + "grid.calm = [138, 600]", "end=2 * calm", $"time.method={method}");

        Assert.Equal(["ok", "inexact"], outcome.Status.AsEnumerable());
        Outcome.AssertClose(1 + (0.01 * Math.Cos(276)), outcome["last"][0], 1e-5, "last");
    }

    // Each passes slowly through a Hopf point, so rounding shows in the fourth digit, and replays can meet by luck.
    // The heights are from a Runge-Kutta method of order 5 in extended precision, at two steps that agree to 1e-7.
    [Theory]
    [InlineData("x - x^3 / 3 - y + 0.1354 + 4.577e-4 * t", "0.08 * (x + 0.7 - 0.8 * y)", -1, -0.5, 500, 1000, 1.872777)]
    [InlineData(
        "y * x / (1 + y) - x / 2", "y * (1 - y / (2.084 + 1.236e-3 * t)) - y * x / (1 + y)", 1, 1, 1400, 1500, 1.49223)]
    public void A_height_that_rounding_moves_is_not_ok_unless_right(
        string rateOfX, string rateOfY, double x, double y, int from, int end, double height)
    {
        Outcome outcome = Outcome.Of($$"""
            initial = { x = {{x}}, y = {{y}} }
            derivatives = { x = "{{rateOfX}}", y = "{{rateOfY}}" }
            time.end = {{end}}
            outputs.top = "max(x, from = {{from}})"
            """);

        double error = Math.Abs((outcome["top"][0] / height) - 1);
        Assert.True(outcome.Status[0] == "inexact" || error < 1e-5, $"{outcome.Status[0]}, but {error} out");
    }

    // The swing has all but died when a brief pulse makes it grow again.
    [Fact]
    public void A_brief_spell_of_instability_raises_what_is_left_of_a_swing()
    {
        Outcome outcome = Outcome.Of("""
            parameters = { centre = 500, width = 30, rise = 0.1 }
            initial = { x = 1.01, v = 1, z = 1 }
            variables.growth = "rise * exp(-((t - centre) / width)^2) - 0.03"
            derivatives = { x = "growth * (x - 1) + (v - 1)", v = "growth * (v - 1) - (x - 1)", z = "30 * (x - z)" }
            time.end = 3000
            outputs.after = "at(x, centre + width)"
            [sample]
            method = "random"
            count = 400
            [sample.parameters]
            centre = { distribution = "uniform", min = 300, max = 700 }
            width = { distribution = "loguniform", min = 10, max = 60 }
            rise = { distribution = "uniform", min = 0.05, max = 0.3 }
            """).AllOk();

        foreach ((int row, double width) in outcome["width"].Index())
        {
            double time = outcome["centre"][row] + width;
            double gained = outcome["rise"][row] * width * Math.Sqrt(Math.PI) / 2 * (1 + SpecialFunctions.Erf(1));
            double exact = 1 + (0.01 * Math.Exp(gained - (0.03 * time)) * Math.Cos(time));
            Outcome.AssertClose(exact, outcome["after"][row], 1e-5, $"row {row}");
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("explicit")]
    [InlineData("stiff")]
    public void A_state_that_starts_exactly_on_an_unstable_equilibrium_stays_there(string method) =>
        Outcome.Of(Spiral, "a=0", "calm=0", "end=2000", $"time.method={method}").AllOk().Expect("last", 1, 0);

    // Each matrix is a known spectrum in a random basis: one pair, and real eigenvalues over eight decades.
    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(20)]
    public void Growing_modes_are_counted_in_matrices_with_a_known_spectrum(int size)
    {
        var random = new Random(size);
        for (int trial = 0; trial < 40; trial++)
        {
            double pairGrowth = random.Next(2) == 0 ? 0.01 : -0.01;
            double[] reals = [.. Enumerable.Range(2, size - 2)
                .Select(_ => (random.Next(5) == 0 ? 1 : -1) * Math.Pow(10, (8 * random.NextDouble()) - 4))];
            var test = new RouthTest(size);
            Array.ConvertAll(MatrixWith(pairGrowth, reals, random), Vector512.Create).CopyTo(test.Entries);

            test.Expand();

            Assert.Equal((pairGrowth > 0 ? 2 : 0) + reals.Count(real => real > 0), test.CountGrowingModes()[0]);
            Assert.Equal(reals.Count(real => real is > 0 and < 2), test.CountInDisc(Vector512.Create(2.0))[7]);
        }
    }

    private static double[] MatrixWith(double pairGrowth, double[] reals, Random random)
    {
        int size = reals.Length + 2;
        double[] matrix = new double[size * size];
        (matrix[0], matrix[1], matrix[size], matrix[size + 1]) = (pairGrowth, 1, -1, pairGrowth);
        for (int i = 2; i < size; i++)
        {
            matrix[(i * size) + i] = reals[i - 2];
        }

        // Adding a share of one row to another, and taking it from the columns in reverse, keeps the eigenvalues.
        for (int mixing = 0; mixing < 3 * size; mixing++)
        {
            int from = random.Next(size);
            int to = (from + 1 + random.Next(size - 1)) % size;
            double share = random.NextDouble() - 0.5;
            for (int k = 0; k < size; k++)
            {
                matrix[(to * size) + k] += share * matrix[(from * size) + k];
            }

            for (int k = 0; k < size; k++)
            {
                matrix[(k * size) + from] -= share * matrix[(k * size) + to];
            }
        }

        return matrix;
    }
}
