using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// An embedded method, with which every lane keeps a time and a step of its own. A lane whose step needs the engine
/// waits: it takes that same step again and again, so what is stored of it stays valid until the engine comes.
/// </summary>
internal sealed class VaryingStepper(Graph graph, Timetable timetable, OdeSystem system, IEmbeddedMethod method)
    : IStepper
{
    // As a share of the time.
    private const double LastMoment = 1e-11;

    // No other method is worth changing to for so few.
    private const double FewStepsAhead = 80;

    // As a squared error, it has a step rejected even on a mesh, and the next made several times shorter.
    private const double ErrorOfCrossing = 1e8;

    private const double GoldenRatio = 1.618033988749895;

    private readonly Slot[] origin = system.Arrays.NewSlots();
    private readonly Slot[] end = system.Arrays.NewSlots();
    private readonly Slot[] highest = system.Each(i => graph.NewMemoryLike(system.States[i], 0));
    private readonly Slot originTime = graph.NewMemory(timetable.Start);
    private readonly Slot pieceStart = graph.NewMemory(timetable.Start);
    private readonly Slot advances = graph.NewMemory(False);
    private readonly Slot perLength = graph.NewSlot();
    private Slot[][] coefficients = [];

    /// <summary>Whether a summary may sample any step, and not only those that hold a mark.</summary>
    public required bool IsSampled { get; init; }

    public required Barriers Barriers { get; init; }

    public StepController Controller { get; } = new(graph, timetable);

    public Slot EndTime { get; } = graph.NewMemory(timetable.Start);

    public Slot Length => (Slot)timetable.Step;

    /// <summary>The number of accepted steps.</summary>
    public Slot Steps { get; } = graph.NewMemory(0);

    /// <summary>How many of them ended at a known stop.</summary>
    public Slot StopsPassed { get; } = graph.NewMemory(0);

    /// <summary>An input: the count of steps at which the engine wants to see how the lane is getting on.</summary>
    public Slot StepsToInspection { get; } = graph.NewSlot();

    /// <summary>An input: a count that is no higher, and takes its place while many steps lie ahead.</summary>
    public Slot StepsToLook { get; } = graph.NewSlot();

    /// <summary>An input: the time from which it wants to see the lane, whatever the count.</summary>
    public Slot TimeOfInspection { get; } = graph.NewSlot();

    /// <summary>
    /// An input: the share of itself that a state which is sensitive to rounding loses in each step. Where rounding
    /// decides the result, two trajectories that differ in this do not agree.
    /// </summary>
    public Slot AddedRounding => (Slot)timetable.AddedRounding;

    public Slot IsWaiting { get; } = graph.NewMemory(False);

    /// <summary>The lanes that are due for inspection, once their step counts.</summary>
    public Slot IsDue { get; } = graph.NewSlot();

    /// <summary>The waiting lanes whose step may hold a mark before its end.</summary>
    public Slot MustSearch { get; } = graph.NewMemory(False);

    /// <summary>The waiting lanes that can get no further.</summary>
    public Slot HasFailed { get; } = graph.NewMemory(False);

    /// <summary>The lanes whose last attempt must be followed by <see cref="FlushTiny"/>.</summary>
    public Slot HasTinyState { get; } = graph.NewSlot();

    /// <summary>The lanes that wait, are due, or have a tiny state. After most steps there are none.</summary>
    public Slot NeedsEngine { get; } = graph.NewSlot();

    public StepStart LastStart => new([.. origin], originTime, timetable.Step, EndTime);

    public Node[] LastEnd => [.. end];

    /// <summary>The largest size that each state has had.</summary>
    public IReadOnlyList<Node> Highest => highest;

    /// <summary>It is known once <see cref="PrepareDenseOutput"/> has been built.</summary>
    public DenseOutput Dense => new(originTime, perLength, PolynomialOf);

    /// <summary>Between steps the states are in these slots, and not in their own.</summary>
    public Slot[] StatesBetweenSteps => [.. origin, .. end];

    /// <summary>The kernel: one attempt at a step, in every lane.</summary>
    /// <param name="script">Takes the writes.</param>
    /// <param name="active">The lanes that hold a set.</param>
    /// <param name="limit">The longest step from a point that the model's functions allow.</param>
    /// <param name="isQuiet">From the points at a step's start and end, where it certainly holds no mark.</param>
    /// <returns>What gives expressions their values at the step's start.</returns>
    public Substitution Attempt(Script script, Node active, Node limit, Func<Substitution, Substitution, Node> isQuiet)
    {
        Node time = Select(advances, EndTime, originTime);
        Node[] states = system.Each(i => Select(advances, end[i], origin[i]));
        Substitution atStart = system.At(time, states);
        (Node endTime, Node isShortest) = Controller.Choose(script, time, atStart.Apply(limit), IsWaiting);
        var start = new StepStart(states, time, endTime - time, endTime) { BeginsPiece = time.EqualTo(pieceStart) };
        Attempt attempt = method.Step(script, start);
        Node[] stirred = system.Each(i => Stirred(i, atStart, attempt));
        Node[] reached = system.Each(i => system.MayRunDry(i) ? Emptied(i, start, stirred[i]) : stirred[i]);
        Node[] result = system.Each(i => Rounded(script, i, states[i], reached[i]));
        Node mustSearch = ~isQuiet(atStart, system.At(endTime, result).Replace(timetable.Step, start.Length));

        Node isInterpolated = IsSampled ? True : mustSearch;
        Node[] heights = system.Each(i => Larger(Abs(states[i]), highest[i]));
        var norm = new ErrorNorm(system, Controller.Tolerance, isInterpolated, Controller.LongestFromZero, heights);
        Node isBarred = Barriers.AreCrossed(atStart, system.At(endTime, attempt.End));
        Node error = attempt.SquaredError(norm) + (isBarred & ErrorOfCrossing);
        Node isAccepted = Controller.Accepts(script, error, isShortest);
        Node hasFailed = Controller.HasFailed(isAccepted, isShortest);
        Node isAtStop = endTime >= timetable.NextStop;
        Node waits = active & ((isAccepted & (mustSearch | isAtStop)) | hasFailed);
        Node goesOn = active & isAccepted & ~waits;
        Controller.Learn(script, start, method, error, isShortest, waits);

        script.Set(origin, states);
        script.Set(highest, heights);
        script.Set(end, result);
        system.Tallies.Add(script, system.Tallies.InStep, when: advances);
        foreach (Slot state in system.Tallies.States)
        {
            script.Set(system.Tallies.InStep(state), system.Arrays.Pick(state, attempt.Change));
        }

        script.Set([originTime, EndTime, Length], [time, endTime, start.Length]);
        script.Set([advances, IsWaiting], [goesOn, waits]);
        script.Set([MustSearch, HasFailed], [waits & mustSearch, waits & hasFailed]);
        script.Set(HasTinyState, active & Underflow.MayStrike(states, result));
        script.Set(Steps, Steps + (goesOn & 1));
        Node hasFarToGo = timetable.End - endTime > FewStepsAhead * start.Length;
        Node isDue = (Steps + 1 >= Select(hasFarToGo, StepsToLook, StepsToInspection))
            | (endTime >= TimeOfInspection)
            | isShortest;
        script.Set(IsDue, (goesOn | waits) & isDue);
        script.Set(NeedsEngine, waits | script[IsDue] | script[HasTinyState]);
        script.Set(timetable.Time, Select(goesOn, endTime, time));
        return atStart;
    }

    /// <summary>Deals with states that the last attempt left too small. Few steps need it, so it is apart.</summary>
    public Script FlushTiny()
    {
        Node hasFallen = Underflow.HasFallen(origin, highest);
        var script = new Script(HasTinyState);
        script.Set(end, system.Each(i => system.Flushed(i, origin[i], end[i], hasFallen)));
        return script;
    }

    /// <summary>Prepares the dense output of the last attempt. Build it before any script that uses that.</summary>
    public Script PrepareDenseOutput()
    {
        var script = new Script();
        Node[][] values = method.DenseCoefficients(script, LastStart, LastEnd);
        coefficients = system.Each(i => Array.ConvertAll(values[i], _ => graph.NewArray(origin[i].Length)));
        script.Set(coefficients.SelectMany(slots => slots), values.SelectMany(ofState => ofState));
        script.Set(perLength, 1 / Length);
        return script;
    }

    // A lane with nothing to search for goes straight to the end.
    public void Rewind(Script script, Node lanes)
    {
        script.Set(timetable.Time, Select(MustSearch, originTime, EndTime), when: lanes);
        script.Set(system.States, system.Each(i => Select(MustSearch, origin[i], end[i])), when: lanes);
        script.Set(Steps, Steps + 1, when: lanes);
        script.Set(StopsPassed, StopsPassed + 1, when: lanes & (EndTime >= timetable.NextStop));
    }

    public void Probe(Script script) => script.Set(system.States, StatesAt(timetable.Time));

    public Substitution Peek(Script script, Node time)
    {
        Node[] inside = StatesAt(time);
        Substitution there = system.At(time, system.Each(i => Select(time.EqualTo(originTime), origin[i], inside[i])));
        return system.Tallies.Replace(there, state => ChangeBy(time, state));
    }

    // The dense output does not hold beyond a split, so the step ends there.
    public void Resume(Script script, Node isSplit)
    {
        Node ends = isSplit | (timetable.Time >= EndTime);
        script.Set(origin, system.States.Select(state => script[state]), when: ends);
        system.Tallies.Add(script, state => ChangeBy(timetable.Time, state), when: ends);
        script.Set([originTime, EndTime], [timetable.Time, timetable.Time], when: ends);
        script.Set(pieceStart, timetable.Time, when: isSplit);
        script.Set(IsWaiting, False);
    }

    // A state that has never moved stays at rest.
    private Node Rounded(Script script, int state, Node before, Node after)
    {
        if (!system.IsSensitiveToRounding(state))
        {
            return after;
        }

        Slot hasMoved = graph.NewMemoryLike(origin[state], False);
        script.Set(hasMoved, True, when: ~before.EqualTo(origin[state]));
        Node isFree = (script[hasMoved] | ~after.EqualTo(before)) & ~system.IsPinned(state);
        return Select(isFree, Fma(AddedRounding * -system.RoundingShare(state), after, after), after);
    }

    // Rounding can hold a state on an equilibrium that has turned unstable, and does so at every step length alike.
    // So a trajectory with added rounding also gets the noise that its rates may have.
    private Node Stirred(int state, Substitution atStart, Attempt attempt)
    {
        Node after = attempt.End[state];
        bool needsNoise = system.FeedsRates(state) && !system.IsSensitiveToRounding(state);
        if (!needsNoise || system.TermSizes[state] is not { } terms)
        {
            return after;
        }

        Node noise = attempt.NoiseTime(state) * (timetable.IsDisturbed & (ErrorNorm.RoundingNoise * Scatter(Steps)));
        Node isFree = ~after.EqualTo(atStart.Apply(system.States[state])) & ~system.IsPinned(state);
        return Fma(noise, atStart.Apply(terms) & isFree, after);
    }

    // Between -2 and 2, with no period. A steady push would only shift an equilibrium, and raise no swing about it.
    private static Node Scatter(Node count)
    {
        Node turns = GoldenRatio * count * count;
        return Fma(4, turns - Floor(turns), -2);
    }

    // Under a root, steps shrink with the time that is left, and might never reach the zero.
    private Node Emptied(int state, StepStart start, Node after)
    {
        Node before = start.States[state];
        Node rate = system.At(start.Time, start.States).Apply(system.Rates[state].Value);
        Node isNearlyEmpty = (Abs(after) <= before) & (before < -rate * (LastMoment * Abs(start.Time)));
        return after & ~isNearlyEmpty;
    }

    private DensePolynomial? PolynomialOf(Slot state)
    {
        Slot Own(Func<int, Node> ofArray) => (Slot)system.Arrays.Pick(state, ofArray);

        return system.Arrays.Holds(state)
            ? new(Own(i => origin[i]), [.. coefficients[0].Select((_, power) => Own(i => coefficients[i][power]))])
            : null;
    }

    private Node[] StatesAt(Node time) =>
        system.Each(i => Select(time.EqualTo(EndTime), end[i], origin[i] + Interpolated(i, time)));

    private Node ChangeBy(Node time, Slot state)
    {
        Node inside = system.Arrays.Pick(state, i => Interpolated(i, time));
        return Select(time.EqualTo(originTime), 0, Select(time.EqualTo(EndTime), system.Tallies.InStep(state), inside));
    }

    private Node Interpolated(int state, Node time) =>
        DensePolynomial.Change(coefficients[state], share: (time - originTime) / timetable.Step);
}
