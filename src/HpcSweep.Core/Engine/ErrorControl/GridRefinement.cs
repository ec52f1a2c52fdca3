using System.Runtime.InteropServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Gives each set a step of its own, by halving until two runs agree. It works in rounds, so that the sets which need
/// a shorter step fill vectors with each other.
/// </summary>
internal sealed class GridRefinement(SweepProgram program, FixedIntegrator integrator, int capacity, double mostSteps)
    : IBatchSolver
{
    private const int FirstSteps = StateLog.FewestStepsForCheckpoints;
    private const int FirstStepsIfRough = 1024;

    // Shares of the finest run's steps. A jump in a derivative leaves an erratic error, and needs all three.
    private static readonly double[] CrossCheckShares = [0.731, 0.877, 0.613];

    private readonly Smoothness smoothness = program.Trajectory!.Smoothness;
    private readonly SecondOpinion? opinion = SecondOpinion.For(program, capacity);
    private readonly TrajectoryTable trial = new(program, capacity);
    private readonly Convergence?[] progress = new Convergence?[capacity];
    private readonly (long First, long Last)[] divisionsOf = new (long, long)[capacity];
    private readonly bool[] isAccepted = new bool[capacity];
    private readonly List<int> unfinished = [];
    private readonly List<int> round = [];
    private readonly List<int> doubted = [];

    private long CoarsestDivisions => smoothness.HasWaves || smoothness.HasJumps ? FirstStepsIfRough : FirstSteps;

    public void Solve(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        unfinished.Clear();
        for (int set = 0; set < batch.Count; set++)
        {
            Begin(batch, set, demand);
            unfinished.Add(set);
        }

        opinion?.Integrate(batch, demand, cancellation);
        for (long divisions = 1; unfinished.Count > 0; divisions *= 2)
        {
            var plan = new TrajectoryPlan(divisions, demand.WithSeries, Inspection.Checkpoints);
            Halve(batch, plan, cancellation);
            CrossCheck(batch, plan, cancellation);
            HearSecondOpinion(batch, demand, divisions);
            Retire(batch, divisions);
        }
    }

    private void Begin(SetBatch batch, int set, Demand demand)
    {
        double allowed = batch.Settings[program.Times!.MostSteps][set];
        long last = 1L << Math.ILogB(Math.Min(allowed, mostSteps));
        long first = Math.Clamp(last / 2, 1, CoarsestDivisions << batch.FirstLevel(set));

        progress[set] ??= new Convergence(program.Trajectory!.Model.MovingStates.Length);
        progress[set]!.Begin(program.Sweep.Time!.Tolerance, demand);
        divisionsOf[set] = (first, last);
        isAccepted[set] = false;
    }

    private void Halve(SetBatch batch, TrajectoryPlan plan, CancellationToken cancellation)
    {
        round.Clear();
        foreach (int set in unfinished)
        {
            if (divisionsOf[set].First <= plan.Divisions)
            {
                round.Add(set);
            }
        }

        integrator.Integrate(batch, CollectionsMarshal.AsSpan(round), trial, plan, cancellation);
        doubted.Clear();
        foreach (int set in round)
        {
            Convergence state = progress[set]!;
            Trajectory? coarse = plan.Divisions > divisionsOf[set].First ? batch.Trajectories[set] : null;
            isAccepted[set] = state.Agrees(coarse, trial[set], isLast: plan.Divisions == divisionsOf[set].Last);
            batch.Trajectories.Swap(trial, set);

            bool isSmooth = smoothness is { HasWaves: false, HasKinks: false, HasJumps: false };
            if (isAccepted[set] && !(isSmooth && state.HasConsistentHistory && !batch.Trajectories[set].HasShortPiece))
            {
                doubted.Add(set);
            }
        }
    }

    // Grids made by halving share their times, so they can share a mistake. So can steps that stops keep short.
    private void CrossCheck(SetBatch batch, TrajectoryPlan plan, CancellationToken cancellation)
    {
        foreach (double share in CrossCheckShares.AsSpan(0, smoothness.HasJumps ? CrossCheckShares.Length : 1))
        {
            long divisions = (long)(share * plan.Divisions) | 1;
            TrajectoryPlan crossCheck = plan with { Divisions = divisions, HalvesPieces = true };
            integrator.Integrate(batch, CollectionsMarshal.AsSpan(doubted), trial, crossCheck, cancellation);
            int kept = 0;
            for (int i = 0; i < doubted.Count; i++)
            {
                int set = doubted[i];
                isAccepted[set] = progress[set]!.IsBorneOutBy(trial[set], batch.Trajectories[set]);
                doubted[kept] = set;
                kept += isAccepted[set] ? 1 : 0;
            }

            CollectionsMarshal.SetCount(doubted, kept);
        }
    }

    private void HearSecondOpinion(SetBatch batch, Demand demand, long divisions)
    {
        foreach (int set in opinion is null ? [] : round.FindAll(set => isAccepted[set]))
        {
            if (opinion!.IsDecidedByRounding(set))
            {
                progress[set]!.Doubt(opinion.ErrorOf(set));
                (isAccepted[set], divisionsOf[set].Last) = (false, divisions);
            }
            else if (opinion.FindMistake(set, batch.Trajectories[set], demand) is var (_, error))
            {
                progress[set]!.Doubt(error);
                isAccepted[set] = false;
            }
        }
    }

    private void Retire(SetBatch batch, long divisions)
    {
        int kept = 0;
        for (int i = 0; i < unfinished.Count; i++)
        {
            int set = unfinished[i];
            Convergence state = progress[set]!;
            if (!isAccepted[set] && !state.IsStuck && divisions < divisionsOf[set].Last)
            {
                unfinished[kept++] = set;
                continue;
            }

            Trajectory trajectory = batch.Trajectories[set];
            batch.Status[set] = trajectory.HasValues && !isAccepted[set] ? RowStatus.Inexact : trajectory.Status;
            batch.StepUsed[set] = batch.Settings[program.Times!.WholeStep][set] / divisions;
            batch.StepError[set] = state.Error;
            int level = Math.ILogB((double)divisions / CoarsestDivisions);
            bool isFinest = divisions == divisionsOf[set].Last;
            batch.Refined[set] = new Refined(level, isFinest ? RefinementLimit.Steps : RefinementLimit.None);
        }

        CollectionsMarshal.SetCount(unfinished, kept);
    }
}
