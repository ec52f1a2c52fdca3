namespace HpcSweep.Compiler;

/// <summary>What in a model's equations could let two coarse runs agree by luck.</summary>
/// <param name="HasWaves">A function of time that is not a straight line: a grid can miss or alias it.</param>
/// <param name="HasKinks">A <c>min</c>, <c>max</c>, <c>abs</c> or curve of a state, which no step ends at.</param>
/// <param name="HasJumps">A derivative that jumps at a time not known in advance.</param>
internal sealed record Smoothness(bool HasWaves, bool HasKinks, bool HasJumps)
{
    /// <param name="time">The slot of <c>t</c>.</param>
    /// <param name="model">The model. A state that rises at a fixed rate is time by another name.</param>
    /// <param name="rates">The derivatives and the integrands.</param>
    /// <param name="watched">What summaries and events look at.</param>
    public static Smoothness Of(Slot time, Model model, IEnumerable<LinearForm> rates, IEnumerable<Node> watched)
    {
        List<Node> inRates = Traversal.Moving(rates.SelectMany(rate => rate.Atoms));
        HashSet<Node> ofTime = [time, .. model.MovingStates.Where((_, i) => IsSteady(model.Rates[i]))];
        HashSet<Node> ofStates = [];
        bool hasWaves = false;
        foreach (Node node in Traversal.Moving([.. inRates, .. watched]))
        {
            if (node.Operands.Any(ofTime.Contains))
            {
                ofTime.Add(node);
                hasWaves |= node.Op is Op.Call or Op.Sqrt or Op.Rank;
                hasWaves |= node.Op == Op.Divide && ofTime.Contains(node.Operands[1]);
                hasWaves |= node.Op == Op.Multiply && node.Operands.All(ofTime.Contains);
            }

            if ((node is Slot && node != time) || node.Operands.Any(ofStates.Contains))
            {
                ofStates.Add(node);
            }
        }

        return new Smoothness(hasWaves, inRates.Where(ofStates.Contains).Any(IsKink), inRates.Exists(IsJump));
    }

    private static bool IsSteady(LinearForm rate) => !rate.Atoms.Any() && !rate.Value.Is(0);

    private static bool IsKink(Node node) => node.Op is Op.Min or Op.Max or Op.Abs or Op.Sqrt;

    private static bool IsJump(Node node) =>
        (node.Op is Op.Select or Op.Floor or Op.Rank || node.Detail == LaneFunction.Mod)
        && node.Operands[0].IsMoving;
}
