using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// What becomes of a state that falls below anything a double can follow. It is set to zero, and yet it might have
/// grown back. So a disturbed trajectory holds it just above zero. The truth lies between the two, which therefore
/// agree only where it does not matter.
/// </summary>
/// <param name="isDisturbed">See <see cref="Timetable.IsDisturbed"/>.</param>
/// <param name="leavesTrace">Whether <c>steady</c> must be able to tell such a state from a true zero.</param>
internal sealed class Underflow(Node isDisturbed, bool leavesTrace)
{
    /// <summary>Far below anything meaningful, and far enough above the subnormal numbers, which are slow.</summary>
    public const double Negligible = 1e-280;

    /// <summary>Long steps let a held state swing about zero, but by less than this.</summary>
    public const double HighestHeld = 1e-270;

    // It is below the error that any step may have, so holding a state there shortens no step.
    private const double Seed = 1e-283;

    // From here no step gets back to the smallest state that is kept.
    private const double Trace = 1e-295;

    public static Node Flushed(Node value) => value & ~(Abs(value) < Negligible);

    /// <summary>Where a step has taken some state, which was not zero, low enough to be flushed or held.</summary>
    public static Node MayStrike(Node[] before, Node[] after) =>
        Largest(after.Select((value, i) => (HighestHeld - Abs(value)) & ~before[i].EqualTo(0))) > 0;

    /// <summary>Where some state is held that was once far higher, unlike those ahead of a spreading wave.</summary>
    public static Node HasFallen(IEnumerable<Node> states, IEnumerable<Node> highest) => Largest(states.Zip(
        highest, (value, height) => (HighestHeld - Abs(value)) & ~value.EqualTo(0) & (height > Zero.Smallest))) > 0;

    /// <summary>The states that could come back: those that any rate feeds which is not linear and fixed.</summary>
    public static HashSet<Node> MayRegrow(IReadOnlyList<Slot> states, IReadOnlyList<Node> rates)
    {
        ILookup<Node, Node> users = Traversal.Moving(rates)
            .SelectMany(node => node.Operands.Select(operand => (From: operand, To: node)))
            .Concat(rates.Zip(states, (rate, state) => (From: rate, To: (Node)state)))
            .ToLookup(link => link.From, link => link.To);
        var slopes = new Slopes(states.Select(state => KeyValuePair.Create<Node, Node>(state, 1)));
        HashSet<Node> reached = [.. states.Where((_, i) => slopes.Of(rates[i]).Level > Level.Set)];
        var pending = new Stack<Node>(reached);
        while (pending.TryPop(out Node? node))
        {
            foreach (Node user in users[node].Where(reached.Add))
            {
                pending.Push(user);
            }
        }

        return reached;
    }

    /// <summary>The value to go on with, for a state that may regrow. It keeps the sign that it had before.</summary>
    /// <param name="before">The state before a step.</param>
    /// <param name="after">The state after it.</param>
    /// <param name="hasFallen">See <see cref="HasFallen"/>.</param>
    public Node Held(Node before, Node after, Node hasFallen)
    {
        Node size = Larger(Abs(after) & isDisturbed, Select(isDisturbed, Seed, leavesTrace ? Trace : 0));
        Node isHeld = (Abs(after) < Select(isDisturbed, HighestHeld, Negligible)) & ~before.EqualTo(0);

        // An empty state must take in what a held one passes to it, or an infection with stages could never return.
        Node isFed = isDisturbed & hasFallen & (Abs(after) >= Trace);
        return Select(isHeld, Select(before < 0, 0 - size, size), Select(isFed, after, Flushed(after)));
    }
}
