using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Judges a given step by running a few probe sets at shorter ones. It leaves them with their trajectories at the
/// given step.
/// </summary>
internal sealed class StepCheck(SweepProgram program, SetBatch probes, CancellationToken cancellation)
{
    private const int MostHalvings = 10;

    // The search for a step that would do gives up at rounds of about a second.
    private const double MostOperationsInRound = 2e9;
    private const double NominalLanes = 8;

    private const double ClearlyNegative = 1e-9;

    private readonly FixedIntegrator integrator = new(program, new IntegrationLog(program.Sweep.Events.Count));
    private readonly TrajectoryTable given = probes.Trajectories;
    private readonly TrajectoryTable candidate = new(program, probes.Count);
    private readonly HalvingCheck halving = new(program, probes, new IntegrationLog(program.Sweep.Events.Count));
    private readonly Demand demand = Demand.OfRows(program);
    private readonly double tolerance = program.Sweep.Time!.Tolerance;
    private readonly Slot[] states = program.Trajectory!.Model.MovingStates;

    /// <summary>A check with the form of the program that suits these sets, whose settings are computed.</summary>
    public static StepCheck For(SweepProgram program, SetBatch sets, CancellationToken cancellation)
    {
        bool isLiteral = program.NeedsLiteral is int needs && sets.Settings[needs].AsSpan(0, sets.Count).Contains(1);
        return new StepCheck(isLiteral ? program.Literal : program, sets, cancellation);
    }

    public StepReport Report()
    {
        int[] all = [.. Enumerable.Range(0, probes.Count)];
        Miss[] misses = Measure(all, given, divisions: 1);
        Miss worst = misses.MaxBy(miss => miss.Error);
        List<(int Set, int State)> negatives =
            [.. all.SelectMany(set => NegativeStates(given[set]).Select(i => (set, i)))];
        negatives.RemoveAll(dip => DipsAlike(given[dip.Set], halving.Finer[dip.Set], dip.State));

        int[] doubtful = SetsThatMiss(misses);
        long? divisions = FindGoodDivisions(ref doubtful, negatives);

        // A set that fails at every step tried is no fault of the step, and the run itself will report it.
        Miss? blamed = misses
            .Where(miss => miss.Error > tolerance && (given[miss.Set].HasValues || !doubtful.Contains(miss.Set)))
            .Cast<Miss?>()
            .MaxBy(miss => miss?.Error);
        IEnumerable<Diagnostic> warnings = negatives
            .Where(dip => halving.Finer[dip.Set].HasValues)
            .Where(dip => !NegativeStates(halving.Finer[dip.Set]).Contains(dip.State))
            .DistinctBy(dip => dip.State)
            .Select(dip => WarnOfNegative(dip.Set, dip.State));

        string size = double.IsFinite(worst.Error) ? $"{worst.Error:0.0e0}" : "unbounded";
        Diagnostic? warning = WarnOfStep(misses, blamed, divisions);
        return new StepReport(
            $"largest relative error on {probes.Count} probe sets: {size} (tolerance {tolerance:0.#e0})",
            [.. warning is null ? [] : new[] { warning }, .. warnings]);
    }

    /// <summary>The sets that have values at the given step, and miss the tolerance with it.</summary>
    public IEnumerable<int> FindInexact() =>
        SetsThatMiss(Measure([.. Enumerable.Range(0, probes.Count)], given, divisions: 1))
            .Where(set => given[set].HasValues);

    private Diagnostic? WarnOfStep(Miss[] misses, Miss? blamed, long? divisions)
    {
        SecondOpinion? opinion = misses.Any(miss => given[miss.Set].HasJumpedBarrier)
            ? new SecondOpinion(program, probes.Count)
            : SecondOpinion.For(program, probes.Count);
        opinion?.Integrate(probes, demand, cancellation);
        int[] finished = [.. misses.Select(miss => miss.Set).Where(set => given[set].HasValues)];
        if (opinion is not null && Array.FindAll(finished, opinion.IsDecidedByRounding) is [int lost, ..])
        {
            return Diagnostic.Warning(
                $"no step meets the tolerance{probes.Where(lost)}, because rounding or chaos decides the result",
                program.Sweep.Time!.Place,
                "make a small difference, such as N - S - R, a state of its own; or shorten a chaotic run");
        }

        Miss? MistakeIn(int set) => opinion?.FindMistake(set, given[set], demand) is var (quantity, error)
            ? new Miss(set, halving.NameOf(quantity), error)
            : null;
        Miss? worst = finished.Select(MistakeIn).Prepend(blamed).MaxBy(miss => miss?.Error);
        return worst is null ? null : WarnOfMiss(worst.Value, divisions);
    }

    private Miss[] Measure(int[] sets, TrajectoryTable into, long divisions)
    {
        var plan = new TrajectoryPlan(divisions, demand.WithSeries, Inspection.Ranges);
        integrator.Integrate(probes, sets, into, plan, cancellation);
        return [.. halving.Measure(sets, into, plan, demand, cancellation)];
    }

    // Leaves in `doubtful` the sets for which none was found.
    private long? FindGoodDivisions(ref int[] doubtful, List<(int Set, int State)> negatives)
    {
        for (long divisions = 2; divisions <= 1 << MostHalvings; divisions *= 2)
        {
            IEnumerable<int> stillNegative = negatives
                .Where(dip => divisions <= 8 && NegativeStates(halving.Finer[dip.Set]).Contains(dip.State))
                .Select(dip => dip.Set);
            int[] sets = [.. doubtful.Union(stillNegative)];
            if (sets.Length == 0 || Operations(sets) * divisions > MostOperationsInRound)
            {
                break;
            }

            bool wasDoubtful = doubtful.Length > 0;
            doubtful = SetsThatMiss(Measure(sets, candidate, divisions));
            if (wasDoubtful && doubtful.Length == 0)
            {
                return divisions;
            }
        }

        return null;
    }

    private int[] SetsThatMiss(Miss[] misses) =>
        [.. misses.Where(miss => miss.Error > tolerance).Select(miss => miss.Set)];

    private double Operations(int[] sets) =>
        Math.Ceiling(sets.Length / NominalLanes) * sets.Max(Steps) * program.Trajectory!.Stepping.OperationsPerStep;

    private double Steps(int set) =>
        (probes.Settings[program.Times!.End][set] - probes.Settings[program.Times.Start][set]) / GivenStep(set);

    private double GivenStep(int set) => probes.Settings[program.Times!.WholeStep][set];

    private double Lowest(Trajectory trajectory, int state) => trajectory.States[states.Length + state];

    private IEnumerable<int> NegativeStates(Trajectory trajectory) =>
        from state in Enumerable.Range(0, trajectory.HasValues ? trajectory.States.Count / 3 : 0)
        let highest = trajectory.States[(2 * states.Length) + state]
        where program.Trajectory!.Model.Moving[state].Value == states[state]
        where trajectory.States[state] >= 0 && Lowest(trajectory, state) < -ClearlyNegative * highest
        select state;

    // A dip that half the step leaves much as it was belongs to the model.
    private bool DipsAlike(Trajectory trajectory, Trajectory finer, int state) =>
        finer.HasValues
        && Math.Abs(Lowest(finer, state) - Lowest(trajectory, state)) < 0.2 * Math.Abs(Lowest(trajectory, state));

    private Diagnostic WarnOfMiss(Miss miss, long? divisions)
    {
        double step = GivenStep(miss.Set);
        string effect = miss switch
        {
            { Name: null } => "the run fails, or does so at half that step",
            { Name: string name } when miss.Error >= 0.5 => $"'{name}' is wholly different with shorter steps",
            { Name: string name } => $"'{name}' has a relative error of about {miss.Error:0.0e0}",
        };
        string remedy = divisions is long count ? $"step = {step / count} would do; or leave" : "leave";
        return Diagnostic.Warning(
            $"the step {step} misses the tolerance {tolerance:0.#e0}{probes.Where(miss.Set)}: {effect}",
            program.Sweep.Time!.Place,
            $"{remedy} the step out, so that each set finds its own");
    }

    private Diagnostic WarnOfNegative(int set, int state)
    {
        string name = program.Trajectory!.Model.Moving[state].Name;
        return Diagnostic.Warning(
            $"the state '{name}' goes negative ({Lowest(given[set], state):G2}){probes.Where(set)}, "
                + $"only because the step {GivenStep(set)} is too long",
            program.Sweep.Time!.Place,
            "use a shorter step, or leave the step out");
    }
}
