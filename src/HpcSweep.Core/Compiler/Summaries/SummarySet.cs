using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>A summary's value after a run, and the size against which it could be a rounded zero.</summary>
internal sealed record SummaryValue(Node Value, Node Scale)
{
    /// <summary>Set if it is a value at one time.</summary>
    public ValueAtTime? ValueAtTime { get; init; }
}

/// <summary>What is read, and when. The time of <c>final</c> is null.</summary>
internal sealed record ValueAtTime(Node Subject, Node? Time)
{
    /// <summary>If the subject is the slot of an integral from the start, its rate.</summary>
    public Node? Integrand { get; init; }
}

/// <summary>All the summaries of a sweep. A new kind needs an entry in <see cref="Build"/>.</summary>
internal sealed class SummarySet(SummaryContext context, Model model)
{
    private const int SnapshotsInSpan = 128;

    private readonly OrderedDictionary<object, Window> windows = [];
    private readonly List<Snapshot> snapshots = [];
    private readonly List<(Slot Value, Node Subject)> finals = [];
    private readonly OrderedDictionary<Node, Slot> largestMagnitudes = [];
    private readonly Dictionary<Node, Slot> integralsFromStart = [];
    private readonly Dictionary<Request, SummaryValue> built = [];

    /// <summary>Everything that is watched over a stretch of time.</summary>
    public IEnumerable<Node> Subjects =>
        Windows.Where(window => window.Accumulator is not Compiler.Area).Select(window => window.Accumulator.Subject);

    /// <summary>What a summary may report at a moment when it is far below its height.</summary>
    public IEnumerable<Node> ReadInTails => built.Keys
        .Where(each => each is { Kind: SummaryKind.Final or SummaryKind.At or SummaryKind.Min } or { Companion: { } })
        .Select(each => each.Companion ?? each.Subject);

    public List<Window> Windows => [.. windows.Values];

    private Timetable Timetable => context.Timetable;

    public SummaryValue Add(SummaryExpr summary)
    {
        Node Known(Expr? expr, double otherwise) => expr is null ? otherwise : model.Lowerer.Number(expr);
        (SummaryKind kind, Node subject) = SubjectOf(summary);
        var request = new Request(
            kind,
            subject,
            Known(summary.Arguments.ElementAtOrDefault(0), 0),
            Known(summary.Arguments.ElementAtOrDefault(1), 0),
            Known(summary.From, double.NegativeInfinity),
            Known(summary.To, double.PositiveInfinity),
            summary.Companion is null ? null : model.Number(summary.Companion));
        return summary.IsOnlyInSlides ? OnlyInSlides(request) : ValueOf(request);
    }

    public void Depart(Script script)
    {
        Windows.ForEach(window => window.Depart(script));
        MeasureScales(script);
    }

    public void Approach(Script script, Node when) => Windows.ForEach(window => window.Approach(script, when));

    public void Arrive(Script script, Node isAtChange) => Windows.ForEach(window => window.Arrive(script, isAtChange));

    /// <summary>
    /// If there are many snapshots at constant times, takes them out of <see cref="Settle"/>, which would otherwise
    /// look at all of them at each of their times.
    /// </summary>
    public SnapshotSpan[] DetachSnapshots(Assembler assembler, Node lanes)
    {
        Snapshot[] timed = [.. snapshots.Where(IsTimed).OrderBy(snapshot => snapshot.Time.Number)];
        if (timed.Length <= SnapshotsInSpan)
        {
            return [];
        }

        SnapshotSpan Plan(Snapshot[] span)
        {
            var script = new Script(lanes);
            Array.ForEach(span, snapshot => snapshot.Settle(script));
            return new SnapshotSpan(span[0].Time.Number, span[^1].Time.Number, assembler.Plan("Snapshots", script));
        }

        snapshots.RemoveAll(IsTimed);
        return [.. timed.Chunk(SnapshotsInSpan).Select(Plan)];
    }

    public void Settle(Script script, Node isEnding)
    {
        snapshots.ForEach(snapshot => snapshot.Settle(script));
        finals.ForEach(final => script.Set(final.Value, Timetable.Switches.AtInstant(final.Subject), when: isEnding));
        Windows.ForEach(window => window.Settle(script, isEnding));
    }

    public void MeasureScales(Script script, Substitution? there = null)
    {
        foreach ((Node subject, Slot largest) in largestMagnitudes)
        {
            Node magnitude = there?.Apply(Magnitude.Of(subject)) ?? Magnitude.Of(subject);

            // Zero times infinity is NaN, which is passed over.
            script.Set(largest, Node.Larger(Node.Fma(magnitude, 0, magnitude), largest));
        }
    }

    private static bool IsTimed(Snapshot snapshot) => snapshot.Time.IsConstant && double.IsFinite(snapshot.Time.Number);

    // In a slide a condition holds for a share of the time, which only an integral can add up.
    private (SummaryKind Kind, Node Subject) SubjectOf(SummaryExpr summary) => summary.Kind switch
    {
        SummaryKind.TimeWhile when model.Sliding.Affects(model.Lowerer.Holds(summary.Subject)) =>
            (SummaryKind.Integral, model.Integrand(Node.Select(model.Lowerer.Holds(summary.Subject), 1, 0))),
        SummaryKind.TimeWhile or SummaryKind.FirstTime => (summary.Kind, model.Holds(summary.Subject)),
        SummaryKind.Integral or SummaryKind.Mean =>
            (summary.Kind, model.Integrand(model.Lowerer.Number(summary.Subject))),
        _ => (summary.Kind, model.Number(summary.Subject)),
    };

    private SummaryValue ValueOf(Request request) =>
        built.TryGetValue(request, out SummaryValue? value) ? value : built[request] = Build(request);

    private SummaryValue OnlyInSlides(Request request)
    {
        Node flag = Node.Select(Node.Any(model.Sliding.Slides.Select(slide => slide.IsSliding)), 1, 0);
        Request ofFlag = request.Companion is null
            ? request with { Subject = flag }
            : request with { Companion = flag };
        SummaryValue value = ValueOf(request);
        return new SummaryValue(Node.Select(ValueOf(ofFlag).Value > 0, value.Value, double.NaN), value.Scale);
    }

    private SummaryValue Build(Request request)
    {
        Node x = request.Subject;
        Node duration = Timetable.Duration;
        return request.Kind switch
        {
            _ when request.Companion is { } companion => new(AtMoment(request, companion), ScaleOf(companion)),
            SummaryKind.Final => Final(x),
            SummaryKind.At => At(x, request.First),
            SummaryKind.Max => new(Read(request, Highest(x), highest => highest.Value), ScaleOf(x)),
            SummaryKind.Min => new(-Read(request, Highest(-x), highest => highest.Value), ScaleOf(x)),
            SummaryKind.TimeOfMax => new(Read(request, Highest(x), highest => highest.Time), duration),
            SummaryKind.TimeOfMin => new(Read(request, Highest(-x), highest => highest.Time), duration),
            SummaryKind.Integral => Integral(request),
            SummaryKind.Mean => new(Mean(request), ScaleOf(x)),
            SummaryKind.FirstTime => new(Read(request, Spells(x, onlyFirst: true), spells => spells.First), duration),
            SummaryKind.TimeWhile =>
                new(Read(request, Spells(x, onlyFirst: false), spells => spells.Total, 0), duration),
            SummaryKind.CountPeaks => new(Read(request, Peaks(request), peaks => peaks.Count, 0), 0),
            SummaryKind.Peak => new(Read(request, Peaks(request), peaks => peaks.Height), ScaleOf(x)),
            SummaryKind.TimeOfPeak => new(Read(request, Peaks(request), peaks => peaks.Time), duration),
            _ => throw new ArgumentOutOfRangeException(nameof(request), request.Kind, "There is no such summary."),
        };
    }

    private Node AtMoment(Request request, Node companion)
    {
        Node x = request.Subject;
        Window window = request.Kind switch
        {
            SummaryKind.TimeOfMax => WindowFor(request, Highest(x)),
            SummaryKind.TimeOfMin => WindowFor(request, Highest(-x)),
            SummaryKind.FirstTime => WindowFor(request, Spells(x, onlyFirst: true)),
            _ => WindowFor(request, Peaks(request)),
        };
        (Slot candidate, Slot chosen) = window.Accumulator switch
        {
            Highest highest => (highest.Time, highest.Time),
            Spells spells => (spells.First, spells.First),
            var peaks => (((Peaks)peaks).TurnTime, ((Peaks)peaks).Time),
        };
        return window.ResultOf(new Companion(context, companion, candidate, chosen));
    }

    private Recipe<Highest> Highest(Node x) => new(x, () => new Highest(context, x));

    private Recipe<Area> Area(Node x) => new(x, () => new Area(context, x));

    private Recipe<Spells> Spells(Node holds, bool onlyFirst) =>
        new((holds, onlyFirst), () => new Spells(context, holds, onlyFirst));

    private Recipe<Peaks> Peaks(Request request) => new(
        (request.Subject, request.First, request.Second),
        () => new Peaks(context, request.Subject, floor: request.First, rank: request.Second));

    private Node Read<T>(Request request, Recipe<T> recipe, Func<T, Slot> slot, double ifEmpty = double.NaN)
        where T : Accumulator
    {
        Window window = WindowFor(request, recipe);
        return window.Result(script => script[slot((T)window.Accumulator)], ifEmpty);
    }

    // An integral runs on after its window has closed, so the first of a subject can stand for all that begin with it.
    private SummaryValue Integral(Request request)
    {
        Node x = request.Subject;
        var value = new SummaryValue(Read(request, Area(x), area => area.Integral, 0), ScaleOf(x) * Timetable.Duration);
        if (!request.From.Is(double.NegativeInfinity))
        {
            return value;
        }

        integralsFromStart.TryAdd(x, ((Area)WindowFor(request, Area(x)).Accumulator).Integral);
        Node? time = request.To.Is(double.PositiveInfinity) ? null : Timetable.Switches.StopAt(request.To);
        return value with { ValueAtTime = new(integralsFromStart[x], time) { Integrand = x } };
    }

    private Node Mean(Request request)
    {
        Window window = WindowFor(request, Area(request.Subject));
        var area = (Area)window.Accumulator;
        return window.Result(script => script[area.Integral] / (Timetable.Time - script[area.Since]), double.NaN);
    }

    private Window WindowFor<T>(Request request, Recipe<T> recipe)
        where T : Accumulator
    {
        object key = (typeof(T), recipe.Key, request.From, request.To);
        return windows.TryGetValue(key, out Window? window)
            ? window
            : windows[key] = new Window(context, recipe.Create(), request.From, request.To);
    }

    private SummaryValue Final(Node subject)
    {
        finals.Add((context.Graph.NewMemory(double.NaN), subject));
        return new(finals[^1].Value, ScaleOf(subject)) { ValueAtTime = new(subject, Time: null) };
    }

    private SummaryValue At(Node subject, Node time)
    {
        snapshots.Add(new Snapshot(context, subject, time));
        return new(snapshots[^1].Result, ScaleOf(subject)) { ValueAtTime = new(subject, snapshots[^1].Time) };
    }

    private Slot ScaleOf(Node subject) => largestMagnitudes.TryGetValue(subject, out Slot? largest)
        ? largest
        : largestMagnitudes[subject] = context.Graph.NewMemory(0);

    private sealed record Request(
        SummaryKind Kind, Node Subject, Node First, Node Second, Node From, Node To, Node? Companion);

    /// <summary>How to make an accumulator. Summaries with the same key and window share one.</summary>
    private sealed record Recipe<T>(object Key, Func<T> Create);
}
