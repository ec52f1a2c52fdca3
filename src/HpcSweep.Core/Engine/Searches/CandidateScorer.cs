using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>A row whose optimum is sought.</summary>
/// <param name="Batch">Holds it.</param>
/// <param name="Index">Its place there.</param>
/// <param name="Bounds">The range of each parameter that is varied.</param>
/// <param name="IsUnchecked">Whether each point gets one fine trajectory, in place of several that agree.</param>
internal sealed record SearchedRow(SetBatch Batch, int Index, Bounds[] Bounds, bool IsUnchecked);

/// <summary>Runs the points of a row's search on one thread, and gives each its score.</summary>
internal sealed class CandidateScorer(SweepProgram program)
{
    private const int Capacity = 256;

    // Steps that observations sample are held tighter, so this level is ample.
    private const int UncheckedLevel = 1;

    private readonly OptimumColumns columns = program.Optimum!;
    private readonly Demand demand = DemandOfGoals(program);
    private readonly Dictionary<double, BatchEvaluator> byStepLimit = [];
    private readonly SetBatch trials = new(program, Capacity) { KeepsPredictions = program.Optimum!.Terms.Length > 0 };

    public IEnumerable<IntegrationLog> Logs => byStepLimit.Values.Select(evaluator => evaluator.Log);

    public void Run(SearchedRow row, ReadOnlySpan<Candidate> points, double mostSteps, CancellationToken cancellation)
    {
        if (!byStepLimit.TryGetValue(mostSteps, out BatchEvaluator? evaluator))
        {
            evaluator = byStepLimit[mostSteps] = new BatchEvaluator(program, Capacity, mostSteps);
        }

        Bounds[] bounds = row.Bounds;
        Demand wanted = row.IsUnchecked ? demand with { IsUnchecked = true, RelativeErrors = [] } : demand;
        for (int first = 0; first < points.Length; first += Capacity)
        {
            ReadOnlySpan<Candidate> batch = points.Slice(first, Math.Min(Capacity, points.Length - first));
            trials.Count = 0;
            foreach (Candidate point in batch)
            {
                int trial = trials.Append(row.Batch, row.Index);
                if (row.IsUnchecked)
                {
                    trials.Inputs[program.Inputs.FirstLevel!.Value][trial] = point.IsRough ? 0 : UncheckedLevel;
                }

                for (int axis = 0; axis < bounds.Length; axis++)
                {
                    trials.Replace(trial, columns.Ranges[axis].Input, bounds[axis].ValueAt(point.Position[axis]));
                }
            }

            evaluator.Evaluate(trials, wanted, cancellation);
            for (int trial = 0; trial < batch.Length; trial++)
            {
                Read(batch[trial], trial, mostSteps);
            }
        }
    }

    // The best point often lies on the edge of its constraint. The row's own run should then repeat the trial's steps,
    // or its outputs might fall on the other side.
    private static Demand DemandOfGoals(SweepProgram program) =>
        Demand.OfSearch(program, program.Optimum!.Goals, isRepeated: program.Optimum.Constraint is not null);

    private void Read(Candidate point, int trial, double mostSteps)
    {
        if (program.FindsSteps)
        {
            point.Steps = trials.Trajectories[trial].Steps;
            point.IsOutOfSteps = trials.Status[trial] != RowStatus.Ok
                && trials.Refined[trial].Limit == RefinementLimit.Steps
                && mostSteps < trials.Settings[program.Times!.MostSteps][trial];
        }

        point.Score = point.IsOutOfSteps ? Score.None : ScoreOf(trial);
        point.Fault = FaultOf(trial);
        if (point.Score.IsFeasible && columns.Terms.Length > 0)
        {
            ReadFit(point, trial);
        }
    }

    private void ReadFit(Candidate point, int trial)
    {
        point.Predictions = new double[columns.Terms.Sum(term => 2 * term.Observed.Values.Length)];
        point.Penalty = point.Score.Cost;
        int first = 0;
        foreach (FitTerm term in columns.Terms)
        {
            double[] predictions = trials.Trajectories[trial].Predictions![term.Observed.Name];
            predictions.CopyTo(point.Predictions, first);
            first += predictions.Length;
            point.Penalty += term.Weight * trials.Report[term.Column][trial];
        }
    }

    // The objective of a point that misses the constraint is not missed.
    private double FaultOf(int trial) => columns.Constraint switch
    {
        _ when trials.Status[trial] > RowStatus.Inexact => 0,
        { } constraint when trials.Report[constraint.Column][trial] is 0 or double.NaN =>
            trials.FaultOf(constraint, trial),
        _ => trials.FaultOf(columns.Objective, trial),
    };

    private Score ScoreOf(int trial)
    {
        if (trials.Status[trial] > RowStatus.Inexact)
        {
            return Score.None;
        }

        if (columns.Constraint is { } constraint && trials.Report[constraint.Column][trial] is 0 or double.NaN)
        {
            double shortfall = trials.Report[columns.Shortfall!.Value][trial];
            return double.IsFinite(shortfall) ? new Score(Math.Max(shortfall, double.Epsilon), 0) : Score.None;
        }

        double value = trials.Report[columns.Objective.Column][trial];
        return double.IsFinite(value) ? new Score(0, columns.Optimum.Maximizes ? -value : value) : Score.None;
    }
}
