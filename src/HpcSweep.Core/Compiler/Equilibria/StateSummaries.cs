using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>
/// Lowers <c>steady</c> and <c>disease_free</c>, and an <c>at</c> or <c>final</c> that needs eigenvalues. The run only
/// keeps the states of the moment in question, and the rest is worked out afterwards, with the outputs.
/// </summary>
internal sealed class StateSummaries
{
    private static readonly SummaryExpr Final = new(SummaryKind.Final, new TimeExpr(), [], From: null, To: null);

    private readonly SweepDefinition sweep;
    private readonly IEquilibriumSolvers solvers;
    private readonly EquilibriumSettings settings;
    private readonly Lowerer parameters;
    private readonly Func<SummaryExpr, Node> read;
    private readonly Func<SummaryExpr, Node> readForSteady;
    private readonly StateFunctions withoutInfection;
    private readonly Dictionary<Expr, Node> faults = new(ReferenceEqualityComparer.Instance);
    private Instant? steady;
    private Instant? diseaseFree;

    /// <param name="sweep">The sweep.</param>
    /// <param name="solvers">Makes the solvers.</param>
    /// <param name="parameters">Its parameters. Every lowerer below this one learns the functions of the state.</param>
    /// <param name="read">Gives an ordinary summary of the run.</param>
    /// <param name="readForSteady">Does the same for the end of the run, from which <c>steady</c> sets out.</param>
    public StateSummaries(
        SweepDefinition sweep,
        IEquilibriumSolvers solvers,
        Lowerer parameters,
        Func<SummaryExpr, Node> read,
        Func<SummaryExpr, Node> readForSteady)
    {
        (this.sweep, this.parameters, this.read, this.readForSteady) = (sweep, parameters, read, readForSteady);
        this.solvers = solvers;
        settings = sweep.Equilibria!;
        withoutInfection = new StateFunctions(sweep, solvers, isDiseaseFree: true);
        parameters.LowerStateFunction = new StateFunctions(sweep, solvers, isDiseaseFree: false).Lower;
    }

    /// <summary>The code of the <see cref="Fault"/> of each summary that has been lowered here.</summary>
    public IReadOnlyDictionary<Expr, Node> Faults => faults;

    /// <summary>Null for a summary that the run gives by itself.</summary>
    /// <param name="summary">The summary.</param>
    /// <param name="maySlide">Whether the run may slide along a switch.</param>
    public Node? Lower(SummaryExpr summary, bool maySlide) => summary.Kind switch
    {
        SummaryKind.Steady => Lower(summary, steady ??= FindSteady()),
        SummaryKind.DiseaseFree => Lower(summary, diseaseFree ??= FindDiseaseFree()),
        _ when !FaultsIn(summary).Any() => null,
        _ when summary.Spacing is not null => LowerSpaced(summary),
        _ when maySlide => LowerWithSlides(summary),
        _ => Lower(summary, OfRun(summary, read)),
    };

    private IEnumerable<Expr> FaultsIn(SummaryExpr summary) => new[] { summary.Subject, summary.Companion }
        .SelectMany(value => value?.StateFunctionsThrough(sweep.Variables) ?? [])
        .Select(function => new StateFunctionExpr(function, GivesFault: true));

    // A condition that is missing would pass for false, so a fault at any point makes the whole summary missing.
    private Node LowerSpaced(SummaryExpr summary)
    {
        Node HighestOf(Expr code) =>
            Node.Larger(read(summary with { Kind = SummaryKind.Max, Subject = code, Companion = null }), 0);

        Node fault = faults[summary] = Fault.First(FaultsIn(summary).Select(HighestOf));
        return Node.Select(fault.EqualTo(0), read(summary), double.NaN);
    }

    // The states alone do not tell how a slide mixes its sides, so there the run must work out the value itself.
    private Node LowerWithSlides(SummaryExpr summary)
    {
        SummaryExpr inSlide = summary with { IsOnlyInSlides = true };
        Node elsewhere = Lower(summary, OfRun(summary, read));
        Node fault = Fault.First(FaultsIn(summary).Select(code => read(Asking(inSlide, code))));
        faults[summary] = Node.Select(fault.IsNaN(), faults[summary], fault);
        return Node.Select(fault.IsNaN(), elsewhere, read(inSlide));
    }

    private Node Lower(SummaryExpr summary, Instant instant)
    {
        Node usesGrowingCounter = Node.False;
        Node Note(string name)
        {
            usesGrowingCounter |= instant.Settled.TryGetValue(name, out Node? value) ? value.IsNaN() : Node.False;
            return instant.ValueOf(name);
        }

        bool isDiseaseFree = summary.Kind == SummaryKind.DiseaseFree;
        Lowerer names = NamesAt(instant.Time, Note);
        names.LowerStateFunction = isDiseaseFree ? withoutInfection.Lower : null;
        Node result = names.Number(summary.Companion ?? summary.Subject);
        Node counterFault = new Fault(FaultKind.CounterGrows, isDiseaseFree).Code;
        Node fault = Fault.First(
        [
            instant.Fault,
            Node.Select(usesGrowingCounter, counterFault, 0),
            .. FaultsIn(summary).Select(names.Number),
        ]);

        // A moment that the run never reached has no value, as usual, and needs no explanation.
        faults[summary] = Node.Select(instant.Time.IsNaN(), 0, fault);
        return Node.Select(instant.Time.IsNaN() | ~instant.Fault.EqualTo(0) | usesGrowingCounter, double.NaN, result);
    }

    private Lowerer NamesAt(Node time, Func<string, Node> valueOf)
    {
        IEnumerable<string> names = sweep.States.Select(x => x.Name).Concat(settings.Events.Select(x => x.Name));
        return new Lowerer(FrozenModel.OnDemand(parameters, names, valueOf), sweep.Variables) { Time = time };
    }

    // Another value, at the moment that a summary picks.
    private static SummaryExpr Asking(SummaryExpr moment, Expr value) =>
        moment.Companion is null ? moment with { Subject = value } : moment with { Companion = value };

    private static Instant OfRun(SummaryExpr moment, Func<SummaryExpr, Node> read) =>
        new(read(Asking(moment, new TimeExpr())), name => read(Asking(moment, new NameExpr(name))));

    private Instant FindSteady()
    {
        Instant end = OfRun(Final, readForSteady);
        Lowerer initial = InitialValues();
        return Settle(end, state => OriginOf(state, initial.Number(state), end), isDiseaseFree: false);
    }

    // The value that a state was last given, as far as that is known.
    private Node OriginOf(string state, Node initial, Instant end)
    {
        Node origin = initial;
        Node isAsSet = Node.False;
        foreach (SweepEvent each in settings.Events)
        {
            foreach (Assignment set in each.Sets.Where(set => set.Name == state))
            {
                Node hasFired = end.ValueOf(each.Name) < double.PositiveInfinity;
                origin = Node.Select(hasFired, double.NaN, origin);
                isAsSet |= hasFired & end.ValueOf(state).EqualTo(ConstantFolder.Evaluate(set.Value) ?? double.NaN);
            }
        }

        return Node.Select(isAsSet, end.ValueOf(state), origin);
    }

    private Instant FindDiseaseFree()
    {
        Infection infection = settings.Infection!;
        Lowerer initial = InitialValues();
        Node start = initial.Time!;
        var atStart = new Lowerer(initial, sweep.Variables) { Time = start };
        Dictionary<string, Node> given = infection.Free.ToDictionary(free => free.Name, x => atStart.Number(x.Value));
        foreach (string state in infection.States)
        {
            given[state] = 0;
        }

        foreach (SweepEvent each in settings.Events)
        {
            given[each.Name] = double.PositiveInfinity;
        }

        Node BeforeEvents(string name) => given.GetValueOrDefault(name) ?? initial.Number(name);
        Dictionary<string, Node> changed = StartEvents.Fire(sweep, NamesAt(start, BeforeEvents));
        var afterEvents = new Instant(start, name => changed.GetValueOrDefault(name) ?? BeforeEvents(name));
        return Settle(afterEvents, afterEvents.ValueOf, isDiseaseFree: true);
    }

    private Lowerer InitialValues() =>
        new(parameters, sweep.InitialValues) { Time = parameters.Number(settings.Start) };

    private Instant Settle(Instant from, Func<string, Node> originOf, bool isDiseaseFree)
    {
        Equilibrium found = Settling.From(sweep, solvers, NamesAt(from.Time, from.ValueOf), originOf, isDiseaseFree);
        return new Instant(from.Time, name => found.States.GetValueOrDefault(name) ?? from.ValueOf(name))
        {
            Settled = found.States,
            Fault = found.Fault,
        };
    }

    /// <summary>A time, and the states and event times that go with it.</summary>
    private sealed record Instant(Node Time, Func<string, Node> ValueOf)
    {
        public IReadOnlyDictionary<string, Node> Settled { get; init; } = new Dictionary<string, Node>();

        public Node Fault { get; init; } = 0;
    }
}
