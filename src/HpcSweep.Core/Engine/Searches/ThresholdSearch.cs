using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Finds the thresholds of a batch of rows, in rounds: the values that all rows want to try next are run together.
/// Thresholds that scan the same values share those runs.
/// </summary>
internal sealed class ThresholdSearch
{
    private readonly Search[] searches;
    private readonly int[][] sharedScans;
    private readonly Demand demand;
    private readonly BatchEvaluator evaluator;
    private readonly SetBatch trials;
    private readonly (int Row, int Search)[] askers;

    public ThresholdSearch(SweepProgram program, BatchEvaluator evaluator, int capacity)
    {
        this.evaluator = evaluator;
        searches = program.Searches;
        sharedScans = SharedScans(searches);
        demand = DemandOfGoals(program);
        trials = new SetBatch(program, capacity);
        askers = new (int, int)[capacity];
        Brackets = Array.ConvertAll(searches, _ => new Bracket[capacity]);
    }

    /// <summary>For each threshold, each row's result.</summary>
    public Bracket[][] Brackets { get; }

    /// <summary>The numbers of the searches, in groups that scan the same values.</summary>
    public static int[][] SharedScans(Search[] searches) => [.. searches.Index()
        .GroupBy(entry => (entry.Item.Varied, entry.Item.From, entry.Item.To, entry.Item.Threshold.Scan))
        .Select(group => group.Select(entry => entry.Index).ToArray())];

    /// <exception cref="SweepException">A row's range or tolerance makes no sense.</exception>
    public static void CheckRanges(Search[] searches, SetBatch rows)
    {
        foreach (Search search in searches)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                (double from, double to) = (rows.Settings[search.From][row], rows.Settings[search.To][row]);
                double tolerance = rows.Settings[search.Tolerance][row];
                if (!double.IsFinite(to - from) || !(tolerance >= 0))
                {
                    throw new SweepException(Diagnostic.Error(
                        $"the threshold '{search.Threshold.Name}' searches from {from} to {to} with the tolerance "
                            + $"{tolerance}{rows.Where(row)}",
                        search.Threshold.Place,
                        "the ends must be finite, and the tolerance above zero"));
                }
            }
        }
    }

    public void Run(SetBatch rows, CancellationToken cancellation)
    {
        evaluator.ComputeSettings(rows);
        CheckRanges(searches, rows);
        for (int i = 0; i < searches.Length; i++)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                double tolerance = rows.Settings[searches[i].Tolerance][row];
                Brackets[i][row] = new Bracket(searches[i].Threshold.IsWhile, tolerance);
            }
        }

        foreach (int[] group in sharedScans)
        {
            Scan(rows, group, cancellation);
        }

        while (Bisect(rows, cancellation))
        {
        }
    }

    // A row that is run at its threshold should repeat the trial there, and so must settle on the same step.
    private static Demand DemandOfGoals(SweepProgram program) => Demand.OfSearch(
        program,
        [.. program.Searches.Select(search => search.Goal)],
        isRepeated: program.Searches.Any(search => search.Threshold.Applies));

    private void Scan(SetBatch rows, int[] group, CancellationToken cancellation)
    {
        Search lead = searches[group[0]];
        int last = lead.Threshold.Scan - 1;

        // Neighbouring rows at one value tend to have their events in the same steps.
        for (int point = 0; point <= last; point++)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                (double from, double to) = (rows.Settings[lead.From][row], rows.Settings[lead.To][row]);
                Ask(rows, row, group[0], point == last ? to : from + ((to - from) * point / last));
                if (trials.Count == trials.Capacity)
                {
                    RunTrials(group, cancellation);
                }
            }
        }

        RunTrials(group, cancellation);
    }

    // Tells whether any bracket was still open.
    private bool Bisect(SetBatch rows, CancellationToken cancellation)
    {
        bool anyOpen = false;
        for (int i = 0; i < searches.Length; i++)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                if (Brackets[i][row].IsOpen)
                {
                    anyOpen = true;
                    Ask(rows, row, i, Brackets[i][row].Midpoint);
                }

                if (trials.Count == trials.Capacity)
                {
                    RunTrials(scanning: null, cancellation);
                }
            }
        }

        RunTrials(scanning: null, cancellation);
        return anyOpen;
    }

    private void Ask(SetBatch rows, int row, int search, double value)
    {
        int trial = trials.Append(rows, row);
        trials.Replace(trial, searches[search].Varied, value);
        askers[trial] = (row, search);
    }

    private void RunTrials(int[]? scanning, CancellationToken cancellation)
    {
        evaluator.Evaluate(trials, demand, cancellation);
        for (int trial = 0; trial < trials.Count; trial++)
        {
            (int row, int asker) = askers[trial];
            double value = trials.Inputs[searches[asker].Varied.Value][trial];
            if (scanning is null)
            {
                Brackets[asker][row].Narrow(value, Condition(asker, trial), trials.Status[trial], Fault(asker, trial));
                continue;
            }

            foreach (int i in scanning)
            {
                Brackets[i][row].Scan(value, Condition(i, trial), trials.Status[trial], Fault(i, trial));
            }
        }

        trials.Count = 0;
    }

    private double Condition(int search, int trial) => trials.Report[searches[search].Goal.Column][trial];

    private double Fault(int search, int trial) => trials.FaultOf(searches[search].Goal, trial);
}
