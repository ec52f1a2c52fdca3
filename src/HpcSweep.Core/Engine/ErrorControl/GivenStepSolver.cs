using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Gives each set one trajectory, with the step that the sweep asks for. A set that sees large errors in its own steps
/// is checked at half the step, and one that may have jumped a barrier with varying steps. If it is far out it is
/// inexact, and keeps the values of the given step.
/// </summary>
internal sealed class GivenStepSolver(SweepProgram program, IntegrationLog log, int capacity) : IBatchSolver
{
    private const double TolerancesToBeInexact = 1000;

    // The estimate is rough, so a set is checked before it seems that far out.
    private const double TolerancesToBeSuspect = 500;

    private readonly FixedIntegrator integrator = new(program, log);
    private readonly int[] everySet = [.. Enumerable.Range(0, capacity)];
    private readonly double tolerance = program.Sweep.Time!.Tolerance;
    private readonly List<int> suspects = [];
    private readonly List<int> beyondBarriers = [];
    private (SetBatch Copies, BatchFormulas Formulas, HalvingCheck Halving)? check;
    private SecondOpinion? opinion;

    public void Solve(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        var plan = new TrajectoryPlan(Divisions: 1, demand.WithSeries, Inspection.Errors);
        integrator.Integrate(batch, everySet.AsSpan(0, batch.Count), batch.Trajectories, plan, cancellation);
        suspects.Clear();
        beyondBarriers.Clear();
        for (int set = 0; set < batch.Count; set++)
        {
            Trajectory trajectory = batch.Trajectories[set];
            batch.Status[set] = trajectory.Status;
            if (trajectory.HasValues && !(trajectory.WatchedError <= TolerancesToBeSuspect * tolerance))
            {
                suspects.Add(set);
            }

            if (trajectory is { HasValues: true, HasJumpedBarrier: true })
            {
                beyondBarriers.Add(set);
            }
        }

        if (suspects.Count > 0)
        {
            CheckSuspects(batch, plan with { Inspection = Inspection.Scales }, demand, cancellation);
        }

        if (beyondBarriers.Count > 0)
        {
            CheckBarriers(batch, demand, cancellation);
        }
    }

    // A sign may also change harmlessly: by an event, or in a divisor together with its dividend.
    private void CheckBarriers(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        SetBatch copies = (check ??= PrepareCheck()).Copies;
        copies.Count = 0;
        beyondBarriers.ForEach(set => copies.Append(batch, set));
        opinion ??= new SecondOpinion(program, capacity);
        opinion.Integrate(copies, demand, cancellation);
        foreach ((int copy, int set) in beyondBarriers.Index())
        {
            double? error = opinion.FindMistake(copy, batch.Trajectories[set], demand)?.Error;
            if (error > TolerancesToBeInexact * tolerance || opinion.HasDiverged(copy))
            {
                batch.Status[set] = RowStatus.Inexact;
            }
        }
    }

    // They are gathered in a batch of their own, since the check computes a report for all of its batch.
    private void CheckSuspects(SetBatch batch, TrajectoryPlan plan, Demand demand, CancellationToken cancellation)
    {
        (SetBatch copies, BatchFormulas formulas, HalvingCheck halving) = check ??= PrepareCheck();
        copies.Count = 0;
        foreach (int set in suspects)
        {
            copies.Trajectories.Swap(copies.Append(batch, set), batch.Trajectories, set);
        }

        formulas.ComputeSettings(copies);
        ReadOnlySpan<int> all = everySet.AsSpan(0, copies.Count);
        foreach (Miss miss in halving.Measure(all, copies.Trajectories, plan, demand, cancellation))
        {
            int set = suspects[miss.Set];
            copies.Trajectories.Swap(miss.Set, batch.Trajectories, set);
            batch.Trajectories[set].ForgetErrors();
            batch.Status[set] = miss.Error > TolerancesToBeInexact * tolerance ? RowStatus.Inexact : RowStatus.Ok;
        }
    }

    private (SetBatch, BatchFormulas, HalvingCheck) PrepareCheck()
    {
        var copies = new SetBatch(program, capacity);
        var unseen = new IntegrationLog(program.Sweep.Events.Count);
        return (copies, new BatchFormulas(program), new HalvingCheck(program, copies, unseen));
    }
}
