using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>A set's largest relative error, and what it is in: null if a run failed.</summary>
internal readonly record struct Miss(int Set, string? Name, double Error);

/// <summary>Measures the errors of trajectories with fixed steps, by running them again at half the step.</summary>
internal sealed class HalvingCheck(SweepProgram program, SetBatch batch, IntegrationLog log)
{
    private readonly FixedIntegrator integrator = new(program, log);
    private readonly BatchFormulas formulas = new(program);
    private readonly double tolerance = program.Sweep.Time!.Tolerance;
    private readonly List<Miss> misses = [];
    private readonly double[][] finerSteady = [.. program.SteadyValues.Select(_ => new double[batch.Capacity])];

    /// <summary>Each set's last trajectory at half the step.</summary>
    public TrajectoryTable Finer { get; } = new(program, batch.Capacity);

    /// <summary>Judges the trajectories that a plan has made. It notes their errors and computes the report.</summary>
    /// <returns>A list that the next call reuses.</returns>
    public List<Miss> Measure(
        ReadOnlySpan<int> sets, TrajectoryTable judged, TrajectoryPlan plan, Demand demand, CancellationToken stop)
    {
        TrajectoryPlan finer = plan with { Divisions = 2 * plan.Divisions, HalvesPieces = true };
        integrator.Integrate(batch, sets, Finer, finer, stop);
        foreach (int set in sets)
        {
            judged[set].NoteErrors(Finer[set], share: 16.0 / 15);
        }

        FindFinerSteady(stop);
        formulas.ComputeReport(batch, judged, stop);
        misses.Clear();
        foreach (int set in sets)
        {
            misses.Add(LargestMiss(set, judged[set], demand));
        }

        return misses;
    }

    /// <summary>The name of a reading, or after those of a column of the series.</summary>
    public string NameOf(int quantity)
    {
        Reading[] readings = program.Trajectory!.Readings;
        return quantity < readings.Length
            ? readings[quantity].Owner
            : program.Sweep.Series!.Columns[quantity - readings.Length].Name;
    }

    private void FindFinerSteady(CancellationToken cancellation)
    {
        if (finerSteady.Length > 0)
        {
            formulas.ComputeReport(batch, Finer, cancellation);
        }

        for (int i = 0; i < finerSteady.Length; i++)
        {
            batch.Report[program.SteadyValues[i].Column].CopyTo(finerSteady[i], 0);
        }
    }

    // An equilibrium forgets most errors of the state from which it is sought.
    private Miss MissOfSteady(Miss ofStart)
    {
        Miss Compare((string Owner, int Column) steady, double[] finer)
        {
            (double own, double other) = (batch.Report[steady.Column][ofStart.Set], finer[ofStart.Set]);
            double error = own.Equals(other) ? 0 : Math.Abs(own - other) / Math.Max(Math.Abs(own), Math.Abs(other));
            return new Miss(ofStart.Set, steady.Owner, double.IsNaN(error) ? 1 : error * 16 / 15);
        }

        // One that differs by more than its start may be a rounded zero, such as an endemic state's growth rate.
        Miss worst = program.SteadyValues.Zip(finerSteady, Compare).MaxBy(miss => miss.Error);
        return worst.Error < ofStart.Error ? worst : worst with { Error = ofStart.Error };
    }

    private Miss LargestMiss(int set, Trajectory trajectory, Demand demand)
    {
        Trajectory finer = Finer[set];
        if (!trajectory.HasValues || !finer.HasValues)
        {
            bool isStuckAnyway = trajectory.Status == RowStatus.Stuck && finer.Status == RowStatus.Stuck;
            return new Miss(set, Name: null, isStuckAnyway ? 0 : double.PositiveInfinity);
        }

        var largest = new Miss(set, Name: null, 0);
        for (int quantity = 0; quantity < Gap.CountIn(trajectory, demand); quantity++)
        {
            int number = NumberOf(quantity, demand);
            Gap gap = Gap.Between(trajectory, finer, demand, quantity);
            bool isHeadingForZero = gap.Size <= tolerance * gap.Scale && Zero.FallsWithStep(gap.Relative);
            double error = (gap.CouldBeZero && gap.LacksDigits) || isHeadingForZero ? 0 : gap.Relative * 16 / 15;
            var miss = new Miss(set, NameOf(number), error);
            miss = OnlyStartsSteady(number) ? MissOfSteady(miss) : miss;
            largest = miss.Error > largest.Error ? miss : largest;
        }

        // An output with no sure digit may be a zero, like a summary.
        for (int i = 0; i < program.Outputs.Length; i++)
        {
            (ReportColumn output, string name) = (program.Outputs[i], program.Sweep.Outputs[i].Name);
            double error = output is { Needs: [], RelativeError: int column } && demand.RelativeErrors.Contains(column)
                ? batch.Report[column][set]
                : 0;
            largest = error > largest.Error && error < Zero.LostByHalving ? new Miss(set, name, error) : largest;
        }

        return largest;
    }

    private int NumberOf(int quantity, Demand demand) => quantity < demand.Readings.Length
        ? demand.Readings[quantity]
        : program.Trajectory!.Readings.Length + quantity - demand.Readings.Length;

    private bool OnlyStartsSteady(int quantity) =>
        program.Trajectory!.Readings.ElementAtOrDefault(quantity) is { } reading && program.OnlyStartsSteady(reading);
}
