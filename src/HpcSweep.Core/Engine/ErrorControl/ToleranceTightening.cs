using System.Runtime.InteropServices;
using HpcSweep.Compiler;
using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>
/// Integrates each set with varying steps, at ever tighter local tolerances, until two trajectories agree.
/// Under <c>auto</c> a set begins with the explicit method, and begins again with the stiff one if it turns stiff.
/// </summary>
internal sealed class ToleranceTightening(SweepProgram program, IntegrationLog log, int capacity, double mostSteps)
    : IRefinement
{
    private readonly VaryingStepIntegrator first = new(program, log);
    private readonly ToleranceLadder ladder = new(program.Sweep.Time!.Tolerance, program.Trajectory!.Smoothness);
    private readonly TrajectoryTable trial = new(program, capacity);
    private readonly VaryingPlan[] plans = new VaryingPlan[capacity];
    private readonly Progress[] progress = new Progress[capacity];
    private readonly List<int> unfinished = [];
    private readonly List<int> round = [];
    private VaryingStepIntegrator? stiff;

    private double StiffStepCost =>
        (double)program.Stiff!.Trajectory!.Stepping.OperationsPerStep / program.Trajectory!.Stepping.OperationsPerStep;

    public void Integrate(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        unfinished.Clear();
        for (int set = 0; set < batch.Count; set++)
        {
            Begin(batch, set, demand);
            unfinished.Add(set);
        }

        var work = new VaryingWork(batch, plans, trial, demand.WithSeries);
        while (unfinished.Count > 0)
        {
            first.Integrate(work, Gather(hasSwitched: false), cancellation);
            if (Gather(hasSwitched: true) is { IsEmpty: false } switched)
            {
                (stiff ??= new VaryingStepIntegrator(program.Stiff!, log)).Integrate(work, switched, cancellation);
            }

            int kept = 0;
            for (int i = 0; i < unfinished.Count; i++)
            {
                int set = unfinished[kept] = unfinished[i];
                kept += IsFinished(batch, set, demand) ? 0 : 1;
            }

            CollectionsMarshal.SetCount(unfinished, kept);
        }
    }

    private void Begin(SetBatch batch, int set, Demand demand)
    {
        Progress state = progress[set] ??= new Progress(new Convergence(RefinementGain.OfTolerance, stateCount: 0));
        state.WantedStiff = false;
        state.MostSteps = Math.Min(TimeRules.MostSteps(program.Times!, batch, set), mostSteps);
        state.StepsToTurnStiff = program.Method == Integration.Auto ? 0 : double.PositiveInfinity;
        Restart(state, batch, set, demand, hasSwitched: false);
    }

    private void Restart(Progress state, SetBatch batch, int set, Demand demand, bool hasSwitched)
    {
        state.HasSwitched = hasSwitched;
        state.HasCoarser = false;
        state.Level = Math.Min(batch.FirstLevel(set), ladder.Count - 2);
        state.Convergence.Begin(program.Sweep.Time!.Tolerance, demand);
    }

    private ReadOnlySpan<int> Gather(bool hasSwitched)
    {
        round.Clear();
        foreach (int set in unfinished)
        {
            Progress state = progress[set];
            if (state.HasSwitched == hasSwitched)
            {
                round.Add(set);
                double steps = state.IsOnTrial ? Math.Min(state.MostSteps, state.StiffSteps) : state.MostSteps;
                plans[set] = ladder.Plan(state.Level, steps, state.StepsToTurnStiff);
            }
        }

        return CollectionsMarshal.AsSpan(round);
    }

    private bool IsFinished(SetBatch batch, int set, Demand demand)
    {
        Progress state = progress[set];
        Trajectory latest = trial[set];
        if (latest.Interruption == Interruption.TurnedStiff)
        {
            Restart(state, batch, set, demand, hasSwitched: IsStiffWorthTrying(state, latest.Outlook));
            return false;
        }

        // The stiff method has done no better than the explicit one would have.
        if (state.IsOnTrial && latest.Interruption == Interruption.OutOfSteps && state.StiffSteps < state.MostSteps)
        {
            Restart(state, batch, set, demand, hasSwitched: false);
            return false;
        }

        bool isOutOfSteps = latest.Interruption == Interruption.OutOfSteps;
        bool isLast = state.Level == ladder.Count - 1;

        // The last tolerance is so near rounding that a stall there says nothing of the model.
        bool keepsCoarser = isOutOfSteps || (isLast && latest.Interruption == Interruption.Stalled);
        bool agrees = false;
        if (!(keepsCoarser && state.HasCoarser))
        {
            Trajectory? coarser = state.HasCoarser ? batch.Trajectories[set] : null;
            agrees = state.Convergence.Agrees(coarser, latest, isLast);
            agrees |= demand.IsUnchecked && latest.HasValues;
            state.Convergence.AllowForLuck(plans[set].Tolerance);
            batch.Trajectories.Swap(trial, set);
        }

        state.HasCoarser = true;
        if (!agrees && !isOutOfSteps && !state.Convergence.HasFailed && !isLast)
        {
            state.Level++;
            return false;
        }

        state.WantedStiff |= isOutOfSteps && !state.HasSwitched && latest.Outlook.IsStiff;
        RefinementLimit limit = isLast ? RefinementLimit.Tolerance : RefinementLimit.None;
        Finish(batch, set, agrees, isOutOfSteps ? RefinementLimit.Steps : limit);
        return true;
    }

    // Either way, the set may turn stiff again only once that promises much more.
    private bool IsStiffWorthTrying(Progress state, Outlook outlook)
    {
        if (program.Stiff is null)
        {
            state.WantedStiff = true;
            state.StepsToTurnStiff = double.PositiveInfinity;
            return false;
        }

        state.StepsToTurnStiff = 4 * outlook.Ahead;
        state.StiffSteps = outlook.StiffBudget(StiffStepCost);
        return outlook.FavoursStiff(StiffStepCost);
    }

    private void Finish(SetBatch batch, int set, bool agrees, RefinementLimit limit)
    {
        Progress state = progress[set];
        Trajectory kept = batch.Trajectories[set];
        double elapsed = kept.EndTime - batch.Settings[program.Times!.Start][set];
        batch.Status[set] = kept.HasValues && !agrees ? RowStatus.Inexact : kept.Status;
        batch.StepUsed[set] = kept.Steps > 0 ? elapsed / kept.Steps : batch.Settings[program.Times.WholeStep][set];
        batch.StepError[set] = state.Convergence.Error;
        bool isStiff = state.HasSwitched || program.Method == Integration.Stiff;
        batch.Refined[set] = new Refined(state.Level, limit, isStiff, state.WantedStiff);
    }

    private sealed class Progress(Convergence convergence)
    {
        public Convergence Convergence => convergence;

        public int Level { get; set; }

        public bool HasCoarser { get; set; }

        public bool WantedStiff { get; set; }

        public bool HasSwitched { get; set; }

        /// <summary>Whether the stiff method has yet to show that it beats the explicit one.</summary>
        public bool IsOnTrial => HasSwitched && !HasCoarser;

        public double MostSteps { get; set; }

        /// <summary>The steps of the stiff method that cost as much as the explicit trajectory would have.</summary>
        public double StiffSteps { get; set; }

        public double StepsToTurnStiff { get; set; }
    }
}
