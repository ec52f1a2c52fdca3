using HpcSweep.Definition;
using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>Lowers <c>reproduction_number()</c>, <c>growth_rate()</c> and <c>leading_eigenvalue()</c>.</summary>
/// <param name="sweep">The sweep.</param>
/// <param name="solvers">Makes the solvers.</param>
/// <param name="isDiseaseFree">Whether the infected states are known to be zero, so that less is needed.</param>
internal sealed class StateFunctions(SweepDefinition sweep, IEquilibriumSolvers solvers, bool isDiseaseFree)
{
    private readonly Dictionary<StateFunction, Compiled> compiled = [];

    /// <summary>The call's value at the instant that a lowerer describes.</summary>
    public Node Lower(Lowerer instant, StateFunctionExpr call)
    {
        if (!compiled.TryGetValue(call.Function, out Compiled? code))
        {
            var model = new FrozenModel(sweep, instant);
            compiled[call.Function] = code = call.Function switch
            {
                StateFunction.ReproductionNumber => CompileReproductionNumber(model),
                StateFunction.GrowthRate => CompileGrowthRate(model),
                _ => CompileLeadingEigenvalue(model),
            };
        }

        return code.Procedure.Call(code.Model.ValuesOf(code.Program.Arguments, instant))[call.GivesFault ? 1 : 0];
    }

    private Compiled CompileLeadingEigenvalue(FrozenModel model)
    {
        var system = new FrozenSystem(model.Graph, [.. model.Equations], withCounters: false);
        return new Compiled(model, system.Program, system.FeedingCount, () => solvers.ForLeadingEigenvalue(system));
    }

    private Compiled CompileGrowthRate(FrozenModel model)
    {
        var matrices = new InfectionMatrices(model, sweep.Equilibria!.Infection!, isDiseaseFree, isForGrowth: true);
        return new Compiled(model, matrices.Program, matrices.Size, () => solvers.ForGrowthRate(matrices));
    }

    private Compiled CompileReproductionNumber(FrozenModel model)
    {
        var matrices = new InfectionMatrices(model, sweep.Equilibria!.Infection!, isDiseaseFree, isForGrowth: false);
        var transitions = new LinearSystem(matrices.Size, matrices.Transitions.Places);
        ILaneSolver NewSolver() => solvers.ForReproductionNumber(matrices, transitions);
        return new Compiled(model, matrices.Program, matrices.Size, NewSolver);
    }

    private sealed record Compiled(FrozenModel Model, ScalarProgram Program, int Size, Func<ILaneSolver> NewSolver)
    {
        public LaneProcedure Procedure { get; } = new(Program.Arguments.Length, resultCount: 2, NewSolver)
        {
            Seconds = Spectrum.SecondsFor(Size),
            AveragesPoints = true,
        };
    }
}
