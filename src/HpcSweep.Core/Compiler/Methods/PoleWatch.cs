using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Notices when a divisor in the rates has changed its sign. A step that is too long can jump the pole of
/// <c>x / (K + x)</c> and go on smoothly beyond it, and so can half that step.
/// </summary>
internal sealed class PoleWatch
{
    private readonly OdeSystem system;
    private readonly Node negativeDivisors;
    private readonly Slot atLastLook;

    public PoleWatch(Graph graph, OdeSystem system, IEnumerable<Node> writtenRates)
    {
        this.system = system;
        IEnumerable<Node> divisors = Traversal.Moving(writtenRates)
            .Where(node => node is { Op: Op.Divide, Operands: [_, { IsMoving: true }] })
            .Select(quotient => quotient.Operands[1])
            .Distinct();
        negativeDivisors = system.Arrays.Share(divisors.Aggregate((Node)0, (count, x) => count + ((x < 0) & 1)));
        atLastLook = graph.NewMemory(double.NaN);
        HasJumped = graph.NewMemory(False);
    }

    public Slot HasJumped { get; }

    /// <summary>Looks at the states as they stand, at some time.</summary>
    public void Look(Script script, Node time)
    {
        if (negativeDivisors.IsMoving)
        {
            Node count = system.At(time, system.States).Apply(negativeDivisors);
            script.Set(HasJumped, True, when: Abs(count - atLastLook) > 0);
            script.Set(atLastLook, count);
        }
    }
}
