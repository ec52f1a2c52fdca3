using HpcSweep.Compiler;
using HpcSweep.Engine;

namespace HpcSweep.Tests.Compiler;

/// <summary>Holds the methods with varying steps to equal steps, and sees how their errors fall.</summary>
public sealed class EmbeddedOrderTests
{
    // A spiral with r' = -r^3 and an angle that turns at 3 + t: nonlinear, coupled and dependent on time.
    private const string Spiral = """
        [initial]
        x = 1
        y = 0
        [derivatives]
        x = "-0.1 * x * (x^2 + y^2) - (3 + t) * y"
        y = "-0.1 * y * (x^2 + y^2) + (3 + t) * x"
        [outputs]
        last_x = "final(x)"
        last_y = "final(y)"
        [series]
        columns = ["x", "y"]
        """;

    [Theory]
    [InlineData("explicit", 8, 12)]
    [InlineData("stiff", 5, 40)]
    public void The_error_at_the_end_falls_with_the_order_of_the_method(string method, int order, int steps)
    {
        double ErrorWith(int count) => Distance(Integrate(method, end: 2, count).Readings, time: 2);

        Assert.InRange(Math.Log2(ErrorWith(steps) / ErrorWith(2 * steps)), order - 0.4, order + 1);
    }

    // Inside one step from the exact start, the error has one power more than the order.
    [Theory]
    [InlineData("explicit", 7, 0.2)]
    [InlineData("stiff", 4, 0.02)]
    public void The_error_inside_a_step_falls_with_the_order_of_the_dense_output(string method, int order, double step)
    {
        double ErrorWith(double length)
        {
            SampledSeries series = Integrate(method, end: length, steps: 1).Series!;
            return Enumerable.Range(1, 7).Max(i => Distance([series[i, 0], series[i, 1]], time: length * i / 8));
        }

        Assert.InRange(Math.Log2(ErrorWith(step) / ErrorWith(step / 2)) - 1, order - 0.4, order + 0.6);
    }

    private static double Distance(double[] point, double time)
    {
        double radius = 1 / Math.Sqrt(1 + (0.2 * time));
        (double sin, double cos) = Math.SinCos((3 * time) + (time * time / 2));
        return double.Hypot(point[0] - (radius * cos), point[1] - (radius * sin));
    }

    private static Trajectory Integrate(string method, double end, int steps)
    {
        string[] overrides = [$"time.end={end}", $"time.method=\"{method}\"", $"series.every={end / 8}"];
        using Sweep sweep = Sweep.Parse(Spiral, overrides);
        var program = new SweepProgram(sweep.Definition, [], new EquilibriumSolvers(), lanes: 1);
        var batch = new SetBatch(program, 1) { Count = 1 };
        new BatchFormulas(program).ComputeSettings(batch);

        // With so loose a tolerance, only the longest step limits the steps.
        const double Unlimited = 1e30;
        var plan = new VaryingPlan
        {
            Trajectory = batch.Trajectories[0],
            Accuracy = new Accuracy(Unlimited, Coarseness: 1),
            End = end,
            LongestShare = 1.0 / steps,
            MostSteps = Unlimited,
        };
        var work = new VaryingWork(batch, new PlanList([plan]), WithSeries: true);
        new VaryingIntegrator(program, new IntegrationLog(0)).Integrate(work, CancellationToken.None);
        Assert.Equal(steps, batch.Trajectories[0].Steps);
        return batch.Trajectories[0];
    }

    private sealed class PlanList(VaryingPlan[] plans) : IPlanQueue
    {
        private readonly Queue<VaryingPlan> waiting = new(plans);

        public VaryingPlan? Take() => waiting.TryDequeue(out VaryingPlan? plan) ? plan : null;

        public void Return(VaryingPlan plan) => Assert.Equal(Interruption.None, plan.Trajectory.Interruption);
    }
}
