using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>What a method integrates: the model's moving states, and one more for each integral.</summary>
internal sealed class OdeSystem(Model model, IReadOnlyList<(Slot Sum, Node Rate)> integrands)
{
    // Far below anything meaningful, and far enough above the subnormal numbers, which are slow.
    private const double Negligible = 1e-280;

    public Slot[] States { get; } = [.. model.MovingStates, .. integrands.Select(integrand => integrand.Sum)];

    public LinearForm[] Rates { get; } =
        [.. model.Rates, .. RateAlgebra.Simplify([.. integrands.Select(integrand => integrand.Rate)])];

    // Zero times anything finite is zero.
    public Node IsFinite => model.States.Values.Aggregate((Node)0, (sum, state) => Fma(state, 0, sum)).EqualTo(0);

    public void FlushNegligible(Script script) =>
        script.Set(model.MovingStates, model.MovingStates.Select(state => Select(Abs(state) < Negligible, 0, state)));
}
