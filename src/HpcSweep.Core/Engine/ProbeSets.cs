using HpcSweep.Compiler;
using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <summary>
/// A few rows, and the other sets that they lead to: the ends of their searches, and their counterfactuals.
/// Making them checks their settings.
/// </summary>
internal sealed class ProbeSets
{
    private const int MostSetsPerRow = 8;

    private readonly SweepProgram program;

    public ProbeSets(SweepProgram program, DesignRows rows)
    {
        this.program = program;
        RowCount = rows.Count;
        Batch = new SetBatch(program, rows.Count * MostSetsPerRow) { KeepsStates = true };
        var evaluator = new BatchEvaluator(program, Batch.Capacity);
        Batch.Load(rows, 0, rows.Count);
        OptimumSearch.MoveToCentre(program, Batch);
        evaluator.ComputeSettings(Batch);
        ThresholdSearch.CheckRanges(program.Searches, Batch);
        TrackRules.CheckSpreads(program, Batch);

        foreach (Search search in program.Searches.DistinctBy(each => (each.Varied, each.From, each.To)))
        {
            foreach (double[] end in new[] { Batch.Settings[search.From], Batch.Settings[search.To] })
            {
                AddForEachRow(row => Batch.Replace(Batch.Append(Batch, row), search.Varied, end[row]));
            }
        }

        foreach (Counterfactual counterfactual in program.Counterfactuals)
        {
            AddForEachRow(row => Batch.Append(Batch, row, counterfactual));
        }

        evaluator.ComputeSettings(Batch);
    }

    /// <summary>The rows come first in the batch.</summary>
    public int RowCount { get; }

    public SetBatch Batch { get; }

    /// <summary>A batch with the first replicates of some rows of a stochastic sweep.</summary>
    public SetBatch Replicated(IEnumerable<int> rows, int replicates)
    {
        int[] sets = [.. rows.SelectMany(row => Enumerable.Repeat(row, replicates))];
        var runs = new SetBatch(program, sets.Length);
        InputPlace replicate = program.Inputs.Places[Definition.StochasticSettings.Replicate];
        foreach (int set in sets)
        {
            int run = runs.Append(Batch, set);
            runs.Replace(run, replicate, 1 + (run % replicates));
        }

        new BatchFormulas(program).ComputeSettings(runs);
        return runs;
    }

    /// <summary>Lets every row find its step, and leaves out the other sets.</summary>
    public void FindSteps(double mostSteps, CancellationToken cancellation)
    {
        Batch.Count = RowCount;
        Demand ownRuns = Demand.OfOwnTrajectories(program);
        new BatchEvaluator(program, RowCount, mostSteps).Evaluate(Batch, ownRuns, cancellation);
    }

    public string DescribeFoundSteps()
    {
        double[] steps = Batch.StepUsed[..RowCount];
        int good = Batch.Status.Take(RowCount).Count(status => status == RowStatus.Ok);
        double error = Batch.StepError.Take(RowCount).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        string found = RowCount == 1
            ? $"1 probe set took {steps[0]:G3}, with a relative error of"
            : $"{RowCount} probe sets took {steps.Min():G3} to {steps.Max():G3}, with relative errors up to";
        return $"each set finds its own; {found} {error:0.0e0}"
            + (good < RowCount ? $", and {RowCount - good} of them did not converge" : "");
    }

    /// <summary>The likely cause of a single row's status, which may lie in one of the other sets.</summary>
    public FailureCause? Explain(RowStatus status, CancellationToken cancellation) =>
        FailureCause.Find(program, Batch, status, cancellation) switch
        {
            ( > 0 and int set, var cause) => cause with { Reason = $"{cause.Reason}, in its run{Batch.Where(set)}" },
            var found => found?.Cause,
        };

    /// <summary>Once the rows have their trajectories, says why they fail if any do.</summary>
    public IEnumerable<Diagnostic> WarnOfFailures(CancellationToken cancellation)
    {
        RowStatus StatusOf(int row) => program.FindsSteps ? Batch.Status[row] : Batch.Trajectories[row].Status;
        foreach (RowStatus status in Enumerable.Range(0, RowCount).Select(StatusOf).Except([RowStatus.Ok]))
        {
            if (FailureCause.Find(program, Batch, status, cancellation) is ( >= 0 and int set, var cause))
            {
                string outcome = status == RowStatus.Inexact ? "is inexact" : "fails";
                yield return Diagnostic.Warning(
                    $"the run {outcome}{Batch.Where(set)}: {cause.Reason}", cause.Place, cause.Hint);
            }
        }
    }

    private void AddForEachRow(Action<int> add)
    {
        for (int row = 0; row < RowCount && Batch.Count < Batch.Capacity; row++)
        {
            add(row);
        }
    }
}
