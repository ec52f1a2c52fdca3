using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>The times at which something is looked at. All the expressions use parameters only.</summary>
/// <param name="Every">Their spacing, or null if they are listed.</param>
/// <param name="Listed">The times in order, if there is no spacing.</param>
/// <param name="From">No earlier time counts. Spaced times begin here, or else at the start.</param>
/// <param name="To">No later time counts.</param>
/// <param name="Place">Where they were asked for.</param>
internal sealed record TimePoints(Expr? Every, IReadOnlyList<Expr> Listed, Expr? From, Expr? To, Place? Place)
{
    public IEnumerable<Expr> Expressions => new[] { Every, From, To }.OfType<Expr>().Concat(Listed);
}
