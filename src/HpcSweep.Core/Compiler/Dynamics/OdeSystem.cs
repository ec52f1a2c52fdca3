using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// What a method integrates: the model's moving states, and one more for each integral. In a large model, a state here
/// may be an array of them: see <see cref="StateArrays"/>.
/// </summary>
internal sealed class OdeSystem
{
    /// <summary>From so many states on, loops run as fast as code for each state, and compile far sooner.</summary>
    public const int FewestForArrays = 200;

    private const double Tiny = 1e-100;

    private readonly Model model;
    private readonly Kind[] kinds;
    private Node?[]? termSizes;

    /// <param name="model">The model.</param>
    /// <param name="time">The slot of <c>t</c>.</param>
    /// <param name="integrands">The integrals and their rates.</param>
    /// <param name="readInTails">Holds the states that a summary may report far below their height.</param>
    public OdeSystem(Model model, Slot time, IReadOnlyList<(Slot Sum, Node Rate)> integrands, HashSet<Node> readInTails)
    {
        this.model = model;
        Time = time;
        Slot[] singles = [.. model.MovingStates, .. integrands.Select(integrand => integrand.Sum)];
        LinearForm[] rates = [.. model.Rates, .. RateAlgebra.Simplify([.. integrands.Select(each => each.Rate)])];
        HashSet<Node> used = [.. Traversal.Moving(rates.SelectMany(rate => rate.Atoms))];
        HashSet<Node> draining = [.. Traversal.Moving(model.Draining)];
        HashSet<Node> regrowing = Underflow.MayRegrow(model.MovingStates, model.WrittenRates);
        Kind KindOf(int number) => new(
            used.Contains(singles[number]),
            readInTails.Contains(singles[number]),
            IsIntegral: number >= model.MovingStates.Length,
            model.SensitiveToRounding.Contains(singles[number]) ? 1 + (number % 3 / 2.0) : 0,
            draining.Contains(singles[number]),
            regrowing.Contains(singles[number]) && used.Contains(singles[number]),
            model.Sliding.IsPinned(singles[number]));

        Arrays = new StateArrays(time, singles, singles.Length >= FewestForArrays ? KindOf : null);
        kinds = Each(state => KindOf(Arrays.MembersOf(state)[0]));
        SingleRates = Array.ConvertAll(rates, rate => rate.Value);
        Rates = Arrays.IsJoined ? RateAlgebra.Keep(Arrays.Gather(SingleRates)) : rates;
    }

    public Slot Time { get; }

    public StateArrays Arrays { get; }

    public Slot[] States => Arrays.Slots;

    public LinearForm[] Rates { get; }

    /// <summary>The rates of <see cref="StateArrays.Singles"/>.</summary>
    public Node[] SingleRates { get; }

    public required Tallies Tallies { get; init; }

    public required Underflow Underflow { get; init; }

    /// <summary>For each rate, the size of its terms; null if it has none that could cancel.</summary>
    public Node?[] TermSizes => termSizes ??= MeasureTerms();

    public bool MayLoseDigits => model.SensitiveToRounding.Count > 0;

    // Zero times anything finite is zero.
    public Node IsFinite => model.States.Values.Select(state => state.Slot.Array ?? state.Slot)
        .Distinct()
        .Aggregate((Node)0, (sum, state) => state.Length == 1 ? Fma(state, 0, sum) : Total(state * 0) + sum)
        .EqualTo(0);

    /// <summary>Whether some state is so small, yet not zero, that it may soon be negligible.</summary>
    public Node HasTinyState => Any(OfModel.Select(state => (Abs(state) < Tiny) & (Abs(state) > 0)));

    private IEnumerable<Slot> OfModel => States.Where((_, state) => !IsIntegral(state));

    /// <summary>The value to go on with after a step, which may have left a state negligible.</summary>
    public Node Flushed(int state, Node before, Node after, Node hasFallen) =>
        kinds[state].MayRegrow && !MayRunDry(state)
            ? Underflow.Held(before, after, hasFallen)
            : Underflow.Flushed(after);

    /// <summary>Whether any rate depends on it.</summary>
    public bool FeedsRates(int state) => kinds[state].FeedsRates;

    /// <summary>Whether a summary may report it when it is far below its height.</summary>
    public bool IsReadInTails(int state) => kinds[state].IsReadInTails;

    public bool IsIntegral(int state) => kinds[state].IsIntegral;

    public bool IsSensitiveToRounding(int state) => kinds[state].RoundingShare > 0;

    /// <summary>How much added rounding it takes. Neighbours differ, so that their difference changes too.</summary>
    public double RoundingShare(int state) => kinds[state].RoundingShare;

    public bool MayRunDry(int state) => kinds[state].MayRunDry;

    public Node IsPinned(int state) => kinds[state].IsPinned;

    /// <summary>The rate of one of the model's states, which may be a member of an array.</summary>
    public LinearForm RateOf(Slot state) => Arrays.IsJoined
        ? RateAlgebra.Keep([Arrays.Pick(state, i => Rates[i].Value)])[0]
        : Rates[Array.IndexOf(States, state)];

    /// <summary>Something for each state, by its number.</summary>
    public T[] Each<T>(Func<int, T> make) => [.. Enumerable.Range(0, States.Length).Select(make)];

    /// <inheritdoc cref="StateArrays.At"/>
    public Substitution At(Node time, IReadOnlyList<Node> states) => Arrays.At(time, states);

    public Node[] RatesAt(Node time, IReadOnlyList<Node> states)
    {
        Substitution there = At(time, states);
        return Array.ConvertAll(Rates, rate => there.Apply(rate.Value));
    }

    public void FlushNegligible(Script script)
    {
        foreach ((int state, Slot slot) in States.Index().Where(each => !IsIntegral(each.Index)))
        {
            script.Set(slot, Flushed(state, slot, slot, hasFallen: False));
        }
    }

    private Node?[] MeasureTerms()
    {
        var magnitude = new Magnitude([]);
        var sums = new HashSet<Node>();
        foreach (Node node in Traversal.Moving(SingleRates))
        {
            if (node.Op is Op.Add or Op.Subtract or Op.Fma or Op.Dot || node.Operands.Any(sums.Contains))
            {
                sums.Add(node);
            }
        }

        Node[] sizes =
            Arrays.Gather([.. SingleRates.Select(rate => sums.Contains(rate) ? magnitude.Measure(rate) : 0)]);
        return Each(state => Arrays.MembersOf(state).Any(i => sums.Contains(SingleRates[i])) ? sizes[state] : null);
    }

    /// <summary>All that a method needs to know of a state.</summary>
    private sealed record Kind(
        bool FeedsRates,
        bool IsReadInTails,
        bool IsIntegral,
        double RoundingShare,
        bool MayRunDry,
        bool MayRegrow,
        Node IsPinned);
}
