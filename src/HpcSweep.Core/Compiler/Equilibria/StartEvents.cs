using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>
/// Fires the events that are due at the start, for <c>disease_free</c>. As in a run, they fire one at a time in file
/// order, and each may make another due. The results are the arguments as the events leave them.
/// </summary>
internal sealed class StartEvents(ScalarProgram program, StartEvents.Trigger[] triggers) : ILaneSolver
{
    private const double Moment = 1e-12;

    private readonly ScalarProgram.Evaluator evaluator = new(program);
    private readonly double[] conditions = new double[triggers.Length];
    private readonly double[] newValues = new double[triggers.Max(trigger => trigger.Targets.Length)];
    private readonly bool[] isDue = new bool[triggers.Length];

    /// <summary>The event times, and the states that events set, once those that are due have fired.</summary>
    /// <param name="sweep">The sweep.</param>
    /// <param name="before">The names before that, when every event's time is infinite.</param>
    public static Dictionary<string, Node> Fire(SweepDefinition sweep, Lowerer before)
    {
        IReadOnlyList<SweepEvent> events = sweep.Equilibria!.Events;
        if (events.Count == 0)
        {
            return [];
        }

        var model = new FrozenModel(sweep, before);
        Assignment[][] sets = [.. events.Select(each => Changes(each, sweep.Equilibria.Infection!))];
        string[] changed = [.. sets.SelectMany(list => list).Select(set => set.Name).Distinct()];

        // A condition that holds from just after the start, like t > 0, fires at it.
        Node later = model.Time + (Moment * Node.Max(1, Node.Abs(model.Time)));
        Substitution justAfter = new Substitution().Replace(model.Time, later);
        Node[] holds = [.. events.Select(each => model.Lowerer.Holds(each.When))];
        Node[][] lists =
        [
            Array.ConvertAll(holds, now => Node.Select(now | justAfter.Apply(now), 1, 0)),
            .. sets.Select(list => Array.ConvertAll(list, set => model.Lowerer.Number(set.Value))),
        ];
        var program = new ScalarProgram(model.Graph, changed.Select(model.SlotOf), lists);
        Trigger[] triggers =
            [.. sets.Select(list => new Trigger(Array.ConvertAll(list, set => Array.IndexOf(changed, set.Name))))];

        int count = program.Arguments.Length;
        var procedure = new LaneProcedure(count, count, () => new StartEvents(program, triggers)) { Seconds = 1e-6 };
        return changed.Zip(procedure.Call(model.ValuesOf(program.Arguments, before))).ToDictionary();
    }

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results)
    {
        arguments.CopyTo(results);
        Array.Clear(isDue);
        for (int next = FindNext(results); next >= 0; next = FindNext(results))
        {
            evaluator.Compute(1 + next, newValues);
            int[] targets = triggers[next].Targets;
            for (int i = 0; i < targets.Length; i++)
            {
                results[targets[i]] = newValues[i];
            }
        }
    }

    private static Assignment[] Changes(SweepEvent each, Infection infection) =>
        [new(each.Name, new TimeExpr()), .. each.Sets.Where(set => !infection.States.Contains(set.Name))];

    private int FindNext(ReadOnlySpan<double> values)
    {
        evaluator.Load(values);
        evaluator.Compute(0, conditions);
        for (int i = 0; i < triggers.Length; i++)
        {
            bool hasFired = !double.IsPositiveInfinity(values[triggers[i].Targets[0]]);
            isDue[i] = !hasFired && (isDue[i] || conditions[i] == 1);
        }

        return Array.IndexOf(isDue, true);
    }

    /// <summary>The arguments that an event sets, of which the first is its own time.</summary>
    internal sealed record Trigger(int[] Targets);
}
