namespace HpcSweep.Compiler;

/// <summary>What in a model's equations could let two coarse trajectories agree by luck.</summary>
internal sealed class Smoothness
{
    private readonly HashSet<Node> ofTime;

    /// <param name="model">The model, once all its integrands are known.</param>
    /// <param name="time">The slot of <c>t</c>.</param>
    /// <param name="watched">What summaries and events look at.</param>
    public Smoothness(Model model, Slot time, IEnumerable<Node> watched)
    {
        List<Node> inRates = Traversal.Moving(model.FrozenRates);
        HashSet<Node> machinery = model.Machinery;

        // A state that rises at a fixed rate is time by another name.
        ofTime = [time, .. model.MovingStates.Where((_, i) => IsSteady(model.Rates[i]))];
        HashSet<Node> ofStates = [];
        HashSet<Node> waves = [];
        foreach (Node node in Traversal.Moving([.. inRates, .. watched]))
        {
            if (node.Operands.Any(ofTime.Contains) && ofTime.Add(node) && IsWave(node))
            {
                waves.Add(node);
            }

            if ((node is Slot && node != time) || node.Operands.Any(ofStates.Contains))
            {
                ofStates.Add(node);
            }
        }

        HasWaves = waves.Count > 0;
        HasPulses = waves.Any(MayBePulse);
        MayLoseDigits = model.SensitiveToRounding.Count > 0;
        WatchesOtherWaves = !waves.IsSubsetOf(inRates);
        HasKinks = inRates.Where(ofStates.Contains).Any(IsKink);
        HasEdges = inRates.Where(ofStates.Contains).Any(MayBeEdge);
        HasJumps = inRates.Exists(node => IsJump(node) && !machinery.Contains(node.Operands[0]));
    }

    /// <summary>The nodes that depend on time.</summary>
    public IReadOnlySet<Node> OfTime => ofTime;

    /// <summary>A function of time that is not a straight line: a grid can miss or alias it.</summary>
    public bool HasWaves { get; }

    /// <summary>Such a function that may be flat but for a moment, which every grid can then miss.</summary>
    public bool HasPulses { get; }

    /// <summary>Whether rounding could decide the result. See <see cref="Cancellation"/>.</summary>
    public bool MayLoseDigits { get; }

    /// <summary>A wave that no rate uses, so that error control would not follow it.</summary>
    public bool WatchesOtherWaves { get; }

    /// <summary>A <c>min</c>, <c>max</c>, <c>abs</c> or curve of a state, which no step ends at.</summary>
    public bool HasKinks { get; }

    /// <summary>A function of a state that may be so steep that, to a long step, it is as good as a kink.</summary>
    public bool HasEdges { get; }

    /// <summary>A derivative that may jump where no step ends: at a fine staircase, say, or an equality.</summary>
    public bool HasJumps { get; }

    private static bool IsSteady(LinearForm rate) => !rate.Atoms.Any() && !rate.Value.Is(0);

    private static bool MayBePulse(Node wave) =>
        wave.Op == Op.Divide || wave.Detail is LaneFunction { Name: not ("sin" or "cos") };

    private static bool MayBeEdge(Node node) =>
        node.Detail is LaneFunction { Name: "exp" or "tanh" or "erf" or "atan" };

    private static bool IsKink(Node node) => node.Op is Op.Min or Op.Max or Op.Abs or Op.Sqrt;

    private static bool IsJump(Node node) =>
        (node.Op is Op.Select or Op.Floor or Op.Rank || node.Detail == LaneFunction.Mod)
        && node.Operands[0].IsMoving;

    private bool IsWave(Node node) => node.Op switch
    {
        Op.Call or Op.Sqrt or Op.Rank => true,
        Op.Divide => ofTime.Contains(node.Operands[1]),
        Op.Multiply => node.Operands.All(ofTime.Contains),
        _ => false,
    };
}
