using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Notices a change of sign that no solution can make by itself: in a divisor of the rates, or in a state whose rate
/// vanishes with it. A step that is too long can jump such a barrier and go on smoothly, and so can half that step.
/// </summary>
internal sealed class BarrierWatch
{
    private readonly OdeSystem system;
    private readonly Node negatives;
    private readonly Slot atLastLook;

    public BarrierWatch(Graph graph, OdeSystem system, Model model)
    {
        this.system = system;
        IEnumerable<Node> divisors = Barriers.MovingDivisorsAmong(Traversal.Moving(model.WrittenRates));

        // In a large model, finding these would take time in the square of its size.
        IEnumerable<Node> states = model.MovingStates.Where((state, i) =>
            !system.Arrays.IsJoined && new ZeroLimit([state], isExact: true).Of(model.WrittenRates[i]).Is(0));
        negatives = system.Arrays.Share(divisors.Union(states).Aggregate((Node)0, (count, x) => count + ((x < 0) & 1)));
        atLastLook = graph.NewMemory(double.NaN);
        HasJumped = graph.NewMemory(False);
    }

    public Slot HasJumped { get; }

    /// <summary>Looks at the states as they stand, at some time.</summary>
    public void Look(Script script, Node time)
    {
        if (negatives.IsMoving)
        {
            Node count = system.At(time, system.States).Apply(negatives);
            script.Set(HasJumped, True, when: Abs(count - atLastLook) > 0);
            script.Set(atLastLook, count);
        }
    }
}
