using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Computes the settings and the report of a batch, a vector of sets at a time.</summary>
internal sealed class BatchFormulas(SweepProgram program)
{
    private readonly Frame frame = Frame.Bundle(program.Layout, vectors: 1)[0];
    private readonly int lanes = program.Layout.Vector.Lanes;
    private readonly Reading[] readings = program.Trajectory?.Readings ?? [];

    public void ComputeSettings(SetBatch batch)
    {
        for (int first = 0; first < batch.Count && batch.Settings.Length > 0; first += lanes)
        {
            int count = Math.Min(lanes, batch.Count - first);
            LoadInputs(batch, first, count);
            program.Settings.Run(frame);
            Store(program.Settings.Results, batch.Settings, first, count);
        }
    }

    public void ComputeReport(SetBatch batch, TrajectoryTable trajectories, CancellationToken cancellation = default)
    {
        for (int first = 0; first < batch.Count; first += lanes)
        {
            // An equilibrium may take as long as a run.
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(lanes, batch.Count - first);
            LoadInputs(batch, first, count);
            LoadCounterfactuals(batch, first, count);
            for (int lane = 0; lane < count && readings.Length > 0; lane++)
            {
                LoadReadings(trajectories[first + lane], lane);
            }

            program.Report.Run(frame);
            Store(program.Report.Results, batch.Report, first, count);
        }
    }

    private void LoadInputs(SetBatch batch, int first, int count)
    {
        List<Slot> slots = program.Inputs.Slots;
        for (int i = 0; i < slots.Count; i++)
        {
            batch.Inputs[i].AsSpan(first, count).CopyTo(frame[slots[i]]);
        }
    }

    private void LoadCounterfactuals(SetBatch batch, int first, int count)
    {
        for (int i = 0; i < batch.Counterfactuals.Length; i++)
        {
            (Slot value, Slot error, Slot size) = program.Counterfactuals[i].Result;
            batch.Counterfactuals[i][0].AsSpan(first, count).CopyTo(frame[value]);
            batch.Counterfactuals[i][1].AsSpan(first, count).CopyTo(frame[error]);
            batch.Counterfactuals[i][2].AsSpan(first, count).CopyTo(frame[size]);
        }
    }

    private void LoadReadings(Trajectory trajectory, int lane)
    {
        for (int i = 0; i < readings.Length; i++)
        {
            (Slot value, Slot error, Slot size) = readings[i].Result;
            frame[value][lane] = trajectory.Readings[i];
            frame[error][lane] = trajectory.Errors[i];
            frame[size][lane] = trajectory.Sizes[i];
        }
    }

    private void Store(List<Slot> slots, double[][] columns, int first, int count)
    {
        for (int i = 0; i < slots.Count; i++)
        {
            frame[slots[i]][..count].CopyTo(columns[i].AsSpan(first));
        }
    }
}
