using HpcSweep.Engine;
using HpcSweep.Execution;

namespace HpcSweep.Tests.Engine;

/// <summary>What the engine spends, counted in steps and bytes.</summary>
public sealed class CostTests
{
    private const string Epidemic = """
        [parameters]
        beta = 0.3
        cut = 0.5
        [initial]
        S = 0.9999
        I = 1e-4
        contacts = 1
        [derivatives]
        S = "-beta * contacts * S * I"
        I = "beta * contacts * S * I - I / 7"
        [events.lockdown]
        when = "I >= 0.01"
        set = { contacts = "1 - cut" }
        [outputs]
        top = "max(I)"
        escaped = "final(S)"

        """;

    private const string Extras = """
        averted = "escaped - counterfactual(escaped, cut = 0)"
        [thresholds.needed]
        vary = "cut"
        from = 0
        to = 1
        goal = "top < 0.05"
        scan = 3
        tolerance = 0.1
        [series]
        every = 30
        columns = ["I"]

        """;

    private const string Relaxation = """
        [parameters]
        k = 1
        [initial]
        x = 1
        y = 0
        [derivatives]
        x = "-x"
        y = "k * (x - y)"
        [outputs]
        left = "final(y)"
        [time]
        end = 3

        """;

    private const string Year = "[time]\nend = 365\n";

    private static readonly double[] Betas = [.. Enumerable.Range(0, 64).Select(i => 0.2 + (i / 128.0))];

    [Theory]
    [InlineData("step = 1")]
    [InlineData("")]
    public void A_warm_solver_allocates_nothing_for_a_set_or_a_step(string step)
    {
        var run = new DirectRun(Epidemic + Extras + Year + step, "beta");
        RowBlock block = run.Solve(Betas);

        long BytesToSolve()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            run.Solve(block);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Buffers are made on first use, and change places between the sets.
        Assert.Contains(0, Enumerable.Range(0, 20).Select(_ => BytesToSolve()));
    }

    [Fact]
    public void Finding_steps_takes_at_most_eight_times_the_steps_of_the_best_single_one()
    {
        RowBlock found = new DirectRun(Epidemic + Year + "method = 'rk4'", "beta").Solve(Betas);
        double[][] truth = new DirectRun(Epidemic + Year + "step = 0.02", "beta").Solve(Betas).Values;

        bool IsAccurate(double[] values, double[] exact) =>
            values.Zip(exact).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * pair.Second);
        RowBlock best = Enumerable.Range(0, 30)
            .Select(i => new DirectRun(Epidemic + Year + $"step = {4 * Math.Pow(0.85, i)}", "beta").Solve(Betas))
            .First(block => IsAccurate(block.Values[0], truth[0]) && IsAccurate(block.Values[1], truth[1]));

        Assert.InRange(found.SetSteps, best.SetSteps, 8 * best.SetSteps);
    }

    // Left alone, I would sink into the slow subnormal numbers and stick there.
    [Fact]
    public void A_dying_epidemic_ends_at_exactly_zero() =>
        Outcome.Of(Epidemic + "left = 'final(I)'\n[time]\nend = 9125\nstep = 0.5", "beta=0.01").Expect("left", 0, 0);

    [Fact]
    public void A_decaying_state_reaches_zero_without_passing_through_the_subnormal_numbers()
    {
        double[] states = Outcome.Of("""
            [parameters]
            k = 0.1
            [initial]
            x = 1
            [derivatives]
            x = "-k * x"
            [time]
            end = 8192
            step = 1
            [grid]
            k = { from = 0.1, to = 0.4, count = 13 }
            [series]
            every = 16
            columns = ["x"]
            """).Series.GetNumbers("x");

        Assert.Contains(0, states);
        Assert.Contains(states, state => state is > 0 and < 1e-270);
        Assert.DoesNotContain(states, double.IsSubnormal);
    }

    [Fact]
    public void A_search_over_201_rows_splits_evenly_over_two_threads()
    {
        using Sweep sweep = Sweep.Parse(
            Epidemic + Extras + Year + "step = 0.01\n[grid]\nbeta = { from = 0.2, to = 0.7, count = 201 }");
        SweepJob job = sweep.Compile(new RunOptions(), TestContext.Current.CancellationToken);
        int blockRows = WorkSizes.BlockRows(job, rows: 201, threads: 2);

        int[] shares = [0, 0];
        foreach (int[] block in Enumerable.Range(0, 201).Chunk((int)job.Manifest.PartRows)
            .SelectMany(part => part.Chunk(blockRows)))
        {
            shares[shares[0] <= shares[1] ? 0 : 1] += block.Length;
        }

        Assert.InRange(201.0 / shares.Max(), 1.85, 2);
    }

    // No step above 2.79 / k is even stable, so that is a bound on the best single step.
    [Fact]
    public void Where_few_rows_are_stiff_finding_steps_takes_fewer_than_any_single_one()
    {
        const double Stiffest = 2e4;
        double[] rates = [.. Enumerable.Range(0, 200).Select(i => i % 50 == 0 ? Stiffest : 2 + (i / 10.0))];

        RowBlock found = new DirectRun(Relaxation, "k").Solve(rates);

        Assert.All(found.Values[^1], status => Assert.Equal((int)RowStatus.Ok, status));
        Assert.InRange(found.SetSteps, 0, rates.Length * 3 * Stiffest / 2.79 / 2);
    }
}
