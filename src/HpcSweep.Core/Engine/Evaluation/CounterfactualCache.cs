using System.Runtime.InteropServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Remembers a counterfactual's recent runs by their inputs, so that rows can share them.</summary>
internal sealed class CounterfactualCache : IEqualityComparer<int>
{
    private const int MostInputsKept = 1 << 18;

    private readonly Counterfactual counterfactual;
    private readonly int width;
    private readonly List<double> inputs = [];
    private readonly List<Known> answers = [];
    private readonly HashSet<int> entries;
    private readonly List<int> entryOfSet = [];

    public CounterfactualCache(SweepProgram program, Counterfactual counterfactual)
    {
        this.counterfactual = counterfactual;
        width = program.Inputs.Slots.Count;
        entries = new HashSet<int>(this);
        Demand = Demand.Of(program, counterfactual.Value) with { RelativeErrors = [] };
    }

    /// <summary>What is wanted of the second runs.</summary>
    public Demand Demand { get; }

    /// <summary>Fills <paramref name="unknown"/> with the batch's second runs that are not known yet.</summary>
    public void CollectUnknown(SetBatch batch, SetBatch unknown)
    {
        if (inputs.Count > MostInputsKept || answers.Count != entries.Count)
        {
            entries.Clear();
            inputs.Clear();
            answers.Clear();
        }

        entryOfSet.Clear();
        unknown.Count = 0;
        for (int set = 0; set < batch.Count; set++)
        {
            int added = unknown.Append(batch, set, counterfactual);
            int entry = entries.Count;
            foreach (double[] column in unknown.Inputs)
            {
                inputs.Add(column[added]);
            }

            if (!entries.Add(entry))
            {
                entries.TryGetValue(entry, out entry);
                inputs.RemoveRange(entries.Count * width, width);
                unknown.Count--;
            }

            entryOfSet.Add(entry);
        }
    }

    /// <summary>Learns from the second runs, and gives every set of the batch its answer.</summary>
    public void Answer(SetBatch batch, SetBatch evaluated)
    {
        int[] columns = counterfactual.Columns;
        double[][] report = evaluated.Report;
        for (int set = 0; set < evaluated.Count; set++)
        {
            (double value, double error) = (report[columns[0]][set], report[columns[1]][set]);
            double size = report[columns[2]][set];
            answers.Add(new Known(value, error, size, evaluated.Status[set], evaluated.StepError[set]));
        }

        for (int set = 0; set < batch.Count; set++)
        {
            (double value, double error, double size, RowStatus status, double stepError) = answers[entryOfSet[set]];
            double[][] target = batch.Counterfactuals[counterfactual.Index];
            (target[0][set], target[1][set], target[2][set]) = (value, error, size);
            batch.Status[set] = status > batch.Status[set] ? status : batch.Status[set];
            batch.StepError[set] = Math.Max(batch.StepError[set], stepError);
        }
    }

    public bool Equals(int x, int y) => BytesOf(x).SequenceEqual(BytesOf(y));

    public int GetHashCode(int obj)
    {
        HashCode hash = default;
        hash.AddBytes(BytesOf(obj));
        return hash.ToHashCode();
    }

    private ReadOnlySpan<byte> BytesOf(int entry) =>
        MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(inputs).Slice(entry * width, width));

    private readonly record struct Known(double Value, double Error, double Size, RowStatus Status, double StepError);
}
