using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Reads <c>[series]</c>.</summary>
internal sealed class SeriesReader(Reading reading, ModelReader model, DesignReader design)
{
    private string[] OwnTimes => reading.Binder.Origin is null ? ["t"] : ["t", "date"];

    public SeriesSettings? Read(TimeSettings? time)
    {
        if (reading.Root.Table("series")?.Allow("every", "columns").Require("every") is not { } table)
        {
            return null;
        }

        (Scalar Scalar, TextSpan Span)[] chosen = table.Texts("columns") is { } keys
            ? [.. keys.SelectMany(key => ScalarsOf(key).Select(scalar => (scalar, key.Span)))]
            : [.. model.StateRules.Select(state => (state.Scalar, state.Span))];
        if (chosen.Length == 0 && !reading.Problems.HasErrors)
        {
            string hint = "list states and variables, as in columns = [\"S\", \"I\"]";
            reading.Problems.Error("the series has no columns", table["columns"]?.Span ?? table.Span, hint);
        }

        var names = new ColumnNames(reading.Problems, ["row", "scenario", .. OwnTimes]);
        foreach ((string name, (_, Place place)) in design.Swept)
        {
            names.Add(name, place);
        }

        Array.ForEach(chosen, column => names.Add(column.Scalar.Name, column.Span));
        Assignment[] columns = Array.ConvertAll(chosen, x => new Assignment(x.Scalar.Name, x.Scalar.Reference));
        if (reading.BindPositive(table["every"], "the series' spacing") is not { } every || time is null)
        {
            return null;
        }

        reading.Checks.Require(
            [time.Start, time.End, every],
            x => !((TimeReader.Intervals(x) + 1) * columns.Length > Limits.SeriesValues),
            $"one row's series would hold more than the limit of {Limits.SeriesValues:N0} values",
            table["every"]!.Span,
            "space the times further apart, or ask for fewer columns");
        CheckDelays(columns, every);
        return new SeriesSettings(every, columns, table.Span);
    }

    private IEnumerable<Scalar> ScalarsOf(TomlString text)
    {
        if (OwnTimes.Contains(text.Value))
        {
            return [];
        }

        if (!text.Value.Contains('[') && !Characters.IsName(text.Value))
        {
            string hint = "define the expression under [variables], and list its name";
            reading.Problems.Error("a column is the name of a state or a variable", text.Span, hint);
            return [];
        }

        if (reading.Keys.Parse(text) is not { } key)
        {
            return [];
        }

        Symbol? symbol = reading.Symbols.FindOwner(key.Group.Name);
        if (symbol is null && !reading.Symbols.Refused.Contains(key.Group.Name))
        {
            IEnumerable<string> known = reading.Symbols.Symbols.Where(IsSampled).Select(each => each.Name);
            string? hint = NearestName.Hint(key.Group.Name, known);
            reading.Problems.Error($"unknown state or variable {DiagnosticText.Quote(key.Group.Name)}", key.Span, hint);
            return [];
        }

        // A group's bare name stands for all of its elements.
        SymbolKind kind = symbol is not null && IsSampled(symbol) ? symbol.Kind : SymbolKind.Variable;
        IEnumerable<int[]>? positions = symbol?.Kind == kind && symbol.Name == text.Value
            ? Dimension.Combinations(symbol.Dimensions)
            : reading.Keys.Select(key, kind, "a series holds states and variables")?.Positions();
        return positions?.Select(at => symbol![at]).OfType<Scalar>() ?? [];
    }

    private static bool IsSampled(Symbol symbol) => symbol.Kind is SymbolKind.State or SymbolKind.Variable;

    private void CheckDelays(Assignment[] columns, Expr every)
    {
        IEnumerable<LagExpr> lags = DependencyOrder.Reach(model.Variables, columns.Select(column => column.Name))
            .SelectMany(variable => variable.Value.Parts().OfType<LagExpr>());
        foreach (LagExpr lag in lags)
        {
            string message = "a delay must be a positive multiple of the series' 'every'";
            reading.Checks.Require(lag.Delay, every, IsMultiple, message, reading.Binder.Calls.Delays[lag]);
        }
    }

    private static bool IsMultiple(double delay, double every) =>
        delay / every is > 0.5 and var ratio && Math.Abs(ratio - Math.Round(ratio)) <= 1e-9 * ratio;
}
