using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>Traces a missing output or goal back to the <see cref="Fault"/> that explains it.</summary>
internal sealed class OutputFaults
{
    private readonly Dictionary<Expr, Node> ofCalls;
    private readonly Dictionary<string, Node> ofOutputs = [];
    private readonly IReadOnlyDictionary<Expr, Node> counterfactuals;

    /// <param name="sweep">The sweep, with all its outputs and goals lowered.</param>
    /// <param name="ofSummaries">The codes of the summaries that can have a fault.</param>
    /// <param name="counterfactuals">The value of each counterfactual.</param>
    public OutputFaults(
        SweepDefinition sweep,
        IReadOnlyDictionary<Expr, Node> ofSummaries,
        IReadOnlyDictionary<Expr, Node> counterfactuals)
    {
        ofCalls = new(ofSummaries, ReferenceEqualityComparer.Instance);
        this.counterfactuals = counterfactuals;
        foreach (Output output in sweep.OutputsInDependencyOrder)
        {
            ofOutputs[output.Name] = CodeOf(output.Value);
        }
    }

    public Node CodeOf(Expr expr) => expr switch
    {
        SummaryExpr => ofCalls.GetValueOrDefault(expr, 0),
        NameExpr name => ofOutputs.GetValueOrDefault(name.Name, 0),
        CounterfactualExpr other => CodeOf(other.Value).Is(0)
            ? 0
            : Node.Select(counterfactuals[other].IsNaN(), new Fault(FaultKind.InCounterfactual).Code, 0),
        _ => Fault.First(expr.Children().Select(CodeOf)),
    };
}
