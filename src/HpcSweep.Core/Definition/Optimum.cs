using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>A search in every row for the values of some parameters that make an expression best.</summary>
/// <param name="Objective">Anything that an output can be.</param>
/// <param name="Maximizes">Whether it is to be largest.</param>
/// <param name="Constraint">What must hold at the best point, if anything.</param>
/// <param name="Varied">In the order of their columns.</param>
/// <param name="Seed">Chooses the points that are tried.</param>
/// <param name="MaxRuns">The most points that one row may try.</param>
internal sealed record Optimum(
    Expr Objective, bool Maximizes, Expr? Constraint, IReadOnlyList<VariedParameter> Varied, long Seed, long MaxRuns)
{
    public const string StatusColumn = "optimum_status";

    /// <summary>What <see cref="MaxRuns"/> is for each free parameter, unless the sweep sets it.</summary>
    public const long RunsPerParameter = 20_000;

    /// <summary>Null unless the best point is the one of greatest likelihood.</summary>
    public LikelihoodSum? Likelihood { get; init; }

    /// <summary>The parameters that the search moves: all but those that an override pins.</summary>
    public IEnumerable<VariedParameter> Free => Varied.Where(parameter => !parameter.IsPinned);

    /// <summary>What is computed at each point.</summary>
    public IEnumerable<Expr> Goals => Constraint is null ? [Objective] : [Objective, Constraint];
}

/// <summary>The bounds use parameters only, and none that is varied.</summary>
internal sealed record VariedParameter(string Name, Expr From, Expr To, bool IsLogarithmic, bool IsPinned, Place Place);
