using HpcSweep.Definition;
using HpcSweep.Designs;
using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>A sweep that is compiled, checked on its probe rows and ready to run.</summary>
internal sealed class SweepJob
{
    private const int ProbeCount = 16;

    /// <exception cref="SweepException">A probe row makes no sense.</exception>
    public SweepJob(
        SweepDefinition definition, Design design, ISweepEngine engine, string numerics, CancellationToken cancellation)
    {
        Design = design;
        Engine = engine;
        IReadOnlyList<ResultColumn> columns = ColumnLayout.OfResults(definition, design, engine);
        IReadOnlyList<ResultColumn> seriesColumns = ColumnLayout.OfSeries(definition, design);

        DesignRows probes = design.Probes(ProbeCount);
        engine.Validate(probes);
        Work = engine.EstimateWork(probes, design.RowCount, cancellation);

        Manifest = new Manifest(
            Manifest.ProgramName,
            Manifest.CurrentFormat,
            Manifest.CurrentVersion,
            definition.Hash,
            numerics,
            definition.Title,
            design.RowCount,
            WorkSizes.PartRows(design.RowCount, Work, isSearch: definition.Thresholds.Count > 0),
            design.Shape,
            columns,
            seriesColumns,
            [.. definition.Events.Select(sweepEvent => sweepEvent.Name)],
            definition.Plots,
            definition.Resolved);
    }

    public Design Design { get; }

    public ISweepEngine Engine { get; }

    public WorkEstimate Work { get; }

    /// <summary>The manifest that a new folder would get.</summary>
    public Manifest Manifest { get; }

    public StepReport CheckStep(CancellationToken cancellation) =>
        Engine.CheckStep(Design.Probes(ProbeCount), cancellation);
}
