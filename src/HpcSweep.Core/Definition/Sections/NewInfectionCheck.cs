namespace HpcSweep.Definition;

/// <summary>
/// Tells whether a state's new infections stand in its derivative. A copy that has fallen behind the model still gives
/// a reproduction number with the right threshold, so no check of the matrices can find it.
/// </summary>
internal sealed class NewInfectionCheck(ModelReader model, IReadOnlyList<Assignment> parameters, Infection infection)
{
    private readonly Dictionary<string, Expr?> derivatives = model.States.ToDictionary(x => x.Name, x => x.Derivative);

    // The susceptible states are among these, or are hidden in them.
    private readonly HashSet<string> uninfected =
        [.. model.States.Select(x => x.Name).Except(infection.States), .. model.Variables.Select(x => x.Name)];

    /// <summary>The first state whose new infections are no part of its derivative, if there is one.</summary>
    public string? FindStray()
    {
        var asWritten = new TermExpansion([]);
        Assignment[] doubtful = [.. infection.New.Where(entering => !IsPart(entering, asWritten))];
        if (doubtful.Length == 0)
        {
            return null;
        }

        IEnumerable<string> used = doubtful.SelectMany(x => x.Value.Names().Concat(derivatives[x.Name]!.Names()));
        IEnumerable<Assignment> formulas = parameters.Where(parameter => parameter.Value.Names().Any());
        var inFull = new TermExpansion(DependencyOrder.Reach([.. formulas, .. model.Variables], used));
        return Array.Find(doubtful, entering => !IsPart(entering, inFull) && !inFull.HasGivenUp)?.Name;
    }

    private bool IsPart(Assignment entering, TermExpansion expansion)
    {
        ExpandedTerm[] terms = Array.FindAll(expansion.Expand(entering.Value), term => term.Coefficient != 0);
        ILookup<string, ExpandedTerm> given = terms.ToLookup(term => term.Text);
        ILookup<string, ExpandedTerm> all = expansion.Expand(derivatives[entering.Name]!).ToLookup(term => term.Text);
        IEnumerable<ExpandedTerm> rest = all.SelectMany(alike => alike.Skip(given[alike.Key].Count()));
        return given.All(alike => alike.Count() <= all[alike.Key].Count())
            && !rest.Any(other => Array.Exists(terms, term => TakesBack(other, term)));
    }

    // As -cut * beta * S * I does, once (1 - cut) * beta * S * I is multiplied out.
    private bool TakesBack(ExpandedTerm other, ExpandedTerm term) =>
        other.Coefficient < 0
        && term.Coefficient > 0
        && Array.Exists(term.Factors, uninfected.Contains)
        && Array.TrueForAll(term.Factors, factor => other.Factors.Contains(factor));
}
