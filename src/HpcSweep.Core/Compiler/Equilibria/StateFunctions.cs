using HpcSweep.Definition;
using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>Lowers <c>reproduction_number()</c>, <c>growth_rate()</c> and <c>leading_eigenvalue()</c>.</summary>
/// <param name="sweep">The sweep.</param>
/// <param name="isDiseaseFree">Whether the infected states are known to be zero, so that less is needed.</param>
internal sealed class StateFunctions(SweepDefinition sweep, bool isDiseaseFree)
{
    private readonly Dictionary<StateFunction, Compiled> compiled = [];

    /// <summary>The call's value at the instant that a lowerer describes.</summary>
    public Node Lower(Lowerer instant, StateFunctionExpr call)
    {
        if (!compiled.TryGetValue(call.Function, out Compiled? code))
        {
            var model = new FrozenModel(sweep, instant);
            compiled[call.Function] = code = call.Function == StateFunction.LeadingEigenvalue
                ? CompileLeadingEigenvalue(model)
                : CompileNextGeneration(model, givesGrowthRate: call.Function == StateFunction.GrowthRate);
        }

        return code.Procedure.Call(code.Model.ValuesOf(code.Program.Arguments, instant))[call.GivesFault ? 1 : 0];
    }

    private static Compiled CompileLeadingEigenvalue(FrozenModel model)
    {
        var system = new FrozenSystem(model.Graph, [.. model.Equations], withCounters: false);
        return new Compiled(model, system.Program, system.FeedingCount, () => new LeadingEigenvalue(system));
    }

    private Compiled CompileNextGeneration(FrozenModel model, bool givesGrowthRate)
    {
        Infection infection = sweep.Equilibria!.Infection!;
        infection = givesGrowthRate ? infection with { New = [] } : infection;
        var matrices = new InfectionMatrices(model, infection, isDiseaseFree);
        return new(model, matrices.Program, matrices.Size, () => new NextGeneration(matrices, givesGrowthRate));
    }

    private sealed record Compiled(FrozenModel Model, ScalarProgram Program, int Size, Func<ILaneSolver> NewSolver)
    {
        public LaneProcedure Procedure { get; } =
            new(Program.Arguments.Length, resultCount: 2, NewSolver) { Seconds = Spectrum.SecondsFor(Size) };
    }
}
