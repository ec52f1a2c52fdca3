using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Takes a batch of sets from their inputs to their report, by their runs and counterfactuals.</summary>
internal sealed class BatchEvaluator
{
    private readonly SweepProgram program;
    private readonly Frame frame;
    private readonly int lanes;
    private readonly int[] everySet;
    private readonly TimeRules? rules;
    private readonly StepHalving? stepHalving;
    private readonly CounterfactualCache[] caches;

    /// <param name="program">The compiled sweep.</param>
    /// <param name="capacity">The most sets in a batch.</param>
    /// <param name="mostSteps">The search for a set's step gives up here, if it has not reached the least step.</param>
    public BatchEvaluator(SweepProgram program, int capacity, double mostSteps = double.PositiveInfinity)
    {
        this.program = program;
        frame = Frame.Bundle(program.Layout, vectors: 1)[0];
        lanes = program.Layout.Vector.Lanes;
        everySet = [.. Enumerable.Range(0, capacity)];
        caches = [.. program.Counterfactuals.Select(each => new CounterfactualCache(program, each))];
        if (program.Trajectory is not null)
        {
            Integrator = new FixedStepIntegrator(program);
            rules = new TimeRules(program);
            stepHalving = program.FindsSteps ? new StepHalving(program, Integrator, capacity, mostSteps) : null;
        }
    }

    public FixedStepIntegrator? Integrator { get; }

    /// <exception cref="SweepException">A set's times, step or curves make no sense.</exception>
    public void ComputeSettings(SetBatch batch)
    {
        for (int first = 0; first < batch.Count && batch.Settings.Length > 0; first += lanes)
        {
            Load(program.Inputs.Slots, batch.Inputs, first, batch.Count);
            program.Settings.Run(frame);
            Store(program.Settings.Results, batch.Settings, first, batch.Count);
        }

        rules?.Check(batch);
        foreach ((Definition.Curve curve, int column) in program.CurveOrders)
        {
            if (batch.Settings[column].AsSpan(0, batch.Count).IndexOf(0) is >= 0 and int set)
            {
                throw new SweepException(Diagnostic.Error(
                    $"the times of the curve '{curve.Name}' do not rise{batch.Where(set)}",
                    curve.Place,
                    "sweep the gap between two times, as in times = [\"a\", \"a + gap\"]"));
            }
        }
    }

    public void Evaluate(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ComputeSettings(batch);
        Integrate(batch, demand, cancellation);
        foreach (Counterfactual counterfactual in demand.Counterfactuals)
        {
            CounterfactualCache cache = caches[counterfactual.Index];
            cache.CollectUnknown(batch, batch.Spare);
            Evaluate(batch.Spare, cache.Demand, cancellation);
            cache.Answer(batch, batch.Spare);
        }

        for (int first = 0; first < batch.Count; first += lanes)
        {
            Load(program.Inputs.Slots, batch.Inputs, first, batch.Count);
            LoadFindings(batch, first);
            program.Report.Run(frame);
            Store(program.Report.Results, batch.Report, first, batch.Count);
        }
    }

    private void Integrate(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        if (Integrator is null)
        {
            return;
        }

        if (stepHalving is not null)
        {
            stepHalving.Integrate(batch, demand, cancellation);
            return;
        }

        var plan = new TrajectoryPlan(Divisions: 1, demand.WithSeries);
        Integrator.Integrate(batch, everySet.AsSpan(0, batch.Count), batch.Trajectories, plan, cancellation);
        for (int set = 0; set < batch.Count; set++)
        {
            batch.Status[set] = batch.Trajectories[set].Status;
        }
    }

    private void LoadFindings(SetBatch batch, int first)
    {
        int count = Math.Min(lanes, batch.Count - first);
        for (int i = 0; i < batch.Counterfactuals.Length; i++)
        {
            batch.Counterfactuals[i].AsSpan(first, count).CopyTo(frame[program.Counterfactuals[i].Result]);
        }

        Reading[] readings = program.Trajectory?.Readings ?? [];
        for (int lane = 0; lane < count && readings.Length > 0; lane++)
        {
            double[] values = batch.Trajectories[first + lane].Readings;
            for (int i = 0; i < readings.Length; i++)
            {
                frame[readings[i].Value][lane] = values[i];
            }
        }
    }

    private void Load(List<Slot> slots, double[][] columns, int first, int end)
    {
        for (int i = 0; i < slots.Count; i++)
        {
            columns[i].AsSpan(first, Math.Min(lanes, end - first)).CopyTo(frame[slots[i]]);
        }
    }

    private void Store(List<Slot> slots, double[][] columns, int first, int end)
    {
        for (int i = 0; i < slots.Count; i++)
        {
            frame[slots[i]][..Math.Min(lanes, end - first)].CopyTo(columns[i].AsSpan(first));
        }
    }
}
