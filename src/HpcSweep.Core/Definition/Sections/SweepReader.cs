using HpcSweep.Definition.Plots;
using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Reads the tables of a merged sweep file, each after those that it needs.</summary>
internal static class SweepReader
{
    public static SweepDefinition Read(Reading reading, IReadOnlyList<TomlEntry> overrides)
    {
        TableReader root = reading.Root;

        // Any expression may name anything, so all names come first.
        DimensionReader.Read(reading);
        var declarations = new Declarations(reading.Symbols, reading.Keys, reading.Problems);
        IReadOnlyList<Ruling> parameterRules = declarations.Declare(root.Table("parameters"), SymbolKind.Parameter);
        IReadOnlyList<Ruling> stateRules = declarations.Declare(root.Table("initial"), SymbolKind.State);
        IReadOnlyList<Ruling> variableRules = declarations.Declare(root.Table("variables"), SymbolKind.Variable);
        List<(Ruling, TableReader)> events = declarations.DeclareTables(root.Table("events"), SymbolKind.Event);
        List<(Ruling, TableReader)> observed =
            declarations.DeclareTables(root.Table("observations"), SymbolKind.Output);
        MarkedEvents.AddOutputs(reading);
        IReadOnlyList<Ruling> outputRules = declarations.Declare(root.Table("outputs"), SymbolKind.Output);
        reading.Named("thresholds").ForEach(entry => reading.Symbols.AddPlain(entry.Name, SymbolKind.Threshold));
        CurveReader.Read(reading);

        var parameters = new ParameterReader(reading, parameterRules, overrides);
        var search = new OptimumReader(reading, parameters);
        var design = new DesignReader(reading, parameters, search.Free);
        var model = new ModelReader(reading, stateRules, variableRules, events);
        var observations = new ObservationReader(reading, design.Constants, observed);
        var outputs = new OutputReader(reading, outputRules, observations.Outputs);
        IReadOnlyList<Threshold> thresholds = new ThresholdReader(reading, design).Read();
        Optimum? optimum = search.Read(design, outputs.InDependencyOrder, thresholds);
        Expr[] goals = [.. thresholds.Select(threshold => threshold.Condition), .. optimum?.Goals ?? []];
        var equilibria = new EquilibriumReader(reading, model, outputs.InFileOrder, goals);
        TextSpan? firstUseOfTime = equilibria.NeedsNoRun ? null : model.FirstUseOfTime;
        TimeSettings? time = TimeReader.Read(reading, design.Constants, firstUseOfTime);
        SeriesSettings? series = new SeriesReader(reading, model, design).Read(time);
        var sweep = new SweepDefinition
        {
            Title = root.Text("title")?.Value,
            Parameters = parameters.Base,
            States = model.States,
            InitialValues = model.InitialValues,
            Variables = model.Variables,
            Events = equilibria.NeedsNoRun ? [] : model.Events,
            Places = new DefinitionPlaces(
                [.. parameterRules, .. stateRules, .. variableRules, .. events.Select(entry => entry.Item1)],
                model.DerivativeRules),
            Time = time,
            Equilibria = equilibria.Read(time, series, parameters.Base),
            Origin = reading.Binder.Origin?.Clock,
            Outputs = outputs.InFileOrder,
            OutputsInDependencyOrder = outputs.InDependencyOrder,
            Thresholds = thresholds,
            Optimum = optimum,
            Series = series,
            Scenarios = parameters.Scenarios,
            Table = design.Table,
            Sample = design.Sample,
            Grid = design.Grid,
            GridPlace = root["grid"]?.Span,
        };

        if (time is not null)
        {
            observations.CheckTimes(time, sweep.Variables);
        }

        VariableRules.Check(reading, sweep.Variables);
        new SweepChecks(reading, sweep, parameters, design).Run();
        return sweep with
        {
            Plots = new PlotReader(reading, sweep, design.Constants).Read(),
            DateNames = DateColumns.Find(reading, sweep, parameters),
        };
    }
}
