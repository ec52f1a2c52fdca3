using HpcSweep.Compiler;
using HpcSweep.Definition;
using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <summary>What keeps a set from being refined again.</summary>
internal enum RefinementLimit
{
    None,
    Steps,

    /// <summary>A tighter local tolerance would be lost in rounding.</summary>
    Tolerance,
}

/// <summary>How a set with no given step was integrated in the end.</summary>
/// <param name="Level">How many times it was refined.</param>
/// <param name="Limit">Why it cannot be refined again.</param>
/// <param name="IsStiff">Whether it took the stiff method.</param>
/// <param name="WantedStiff">Whether it was stiff, and had to do without that method.</param>
internal readonly record struct Refined(
    int Level, RefinementLimit Limit, bool IsStiff = false, bool WantedStiff = false)
{
    public bool IsFinest => Limit != RefinementLimit.None;
}

/// <summary>Sets that are worked on together, a column at a time: their inputs, and what is found.</summary>
internal sealed class SetBatch(SweepProgram program, int capacity)
{
    private SetBatch? spare;
    private SetBatch? subset;

    public int Capacity => capacity;

    public int Count { get; set; }

    /// <summary>Whether its runs fill in <see cref="Trajectory.Fit"/>.</summary>
    public bool KeepsFits { get; set; }

    /// <summary>Whether its runs fill in <see cref="Trajectory.Predictions"/>.</summary>
    public bool KeepsPredictions { get; set; }

    /// <summary>Whether its trajectories with varying steps keep their states' ranges and their last point.</summary>
    public bool KeepsStates { get; init; }

    /// <summary>
    /// Solves its sets if each stands for many runs. A batch of copies takes it over from their source.
    /// </summary>
    public IRunsOfSets? Runs { get; set; }

    public double[][] Inputs { get; } = Columns(program.Inputs.Slots.Count, capacity);

    public double[][] Settings { get; } = Columns(program.Settings.Results.Count, capacity);

    /// <summary>For each counterfactual, a column each for its value, its error and its size.</summary>
    public double[][][] Counterfactuals { get; } = [.. program.Counterfactuals.Select(_ => Columns(3, capacity))];

    public double[][] Report { get; } = Columns(program.Report.Results.Count, capacity);

    /// <summary>The worst status of each set's run and its counterfactuals.</summary>
    public RowStatus[] Status { get; } = new RowStatus[capacity];

    public double[] StepUsed { get; } = new double[capacity];

    public double[] StepError { get; } = new double[capacity];

    /// <summary>How each set with no given step was integrated.</summary>
    public Refined[] Refined { get; } = new Refined[capacity];

    public TrajectoryTable Trajectories { get; } = new(program, capacity);

    /// <summary>A second batch, for sets that are derived from these.</summary>
    public SetBatch Spare => spare ??= new SetBatch(program, capacity);

    /// <summary>A batch for some of these sets, which are done apart or again.</summary>
    public SetBatch Subset
    {
        get
        {
            subset ??= new SetBatch(program, capacity) { KeepsStates = KeepsStates };
            (subset.KeepsFits, subset.KeepsPredictions) = (KeepsFits, KeepsPredictions);
            return subset;
        }
    }

    public int FirstLevel(int set) => double.ConvertToIntegerNative<int>(Inputs[program.Inputs.FirstLevel!.Value][set]);

    /// <summary>The code of the <see cref="Fault"/> that left a set without this value, or 0.</summary>
    public double FaultOf(ReportColumn value, int set) =>
        value.Fault is int codes && double.IsNaN(Report[value.Column][set]) ? Report[codes][set] : 0;

    public void Load(DesignRows rows, int firstRow, int count)
    {
        Count = count;
        for (int input = 0; input < Inputs.Length; input++)
        {
            Span<double> column = Inputs[input].AsSpan(0, count);
            if (input < rows.Swept.Length)
            {
                rows.Swept[input].AsSpan(firstRow, count).CopyTo(column);
            }
            else
            {
                column.Clear();
            }
        }

        for (int set = 0; program.Inputs.Scenario is int scenario && set < count; set++)
        {
            Inputs[scenario][set] = rows.Scenarios[firstRow + set];
        }
    }

    /// <summary>Takes all the sets of a batch of the same sweep, which may be integrated otherwise.</summary>
    public void Load(SetBatch source)
    {
        (Count, Runs) = (source.Count, source.Runs);
        for (int input = 0; input < Inputs.Length; input++)
        {
            Span<double> column = Inputs[input].AsSpan(0, Count);
            if (input == program.Inputs.FirstLevel)
            {
                column.Clear();
            }
            else
            {
                source.Inputs[input].AsSpan(0, Count).CopyTo(column);
            }
        }
    }

    /// <summary>Adds a copy of a set's inputs, and gives its number here.</summary>
    public int Append(SetBatch source, int set)
    {
        for (int input = 0; input < Inputs.Length; input++)
        {
            Inputs[input][Count] = source.Inputs[input][set];
        }

        Runs = source.Runs;
        return Count++;
    }

    /// <summary>Adds the second run that a counterfactual makes of a set.</summary>
    public int Append(SetBatch source, int set, Counterfactual counterfactual)
    {
        int added = Append(source, set);
        for (int i = 0; i < counterfactual.Replacements.Count; i++)
        {
            (InputPlace place, int setting) = counterfactual.Replacements[i];
            Replace(added, place, source.Settings[setting][set]);
        }

        return added;
    }

    /// <summary>Takes over all that was found for a copy of a set.</summary>
    public void TakeResults(int set, SetBatch source, int copy)
    {
        for (int column = 0; column < Report.Length; column++)
        {
            Report[column][set] = source.Report[column][copy];
        }

        Status[set] = source.Status[copy];
        StepUsed[set] = source.StepUsed[copy];
        StepError[set] = source.StepError[copy];
        Refined[set] = source.Refined[copy];
        Trajectories.Swap(set, source.Trajectories, copy);
    }

    public void Replace(int set, InputPlace parameter, double value)
    {
        Inputs[parameter.Value][set] = value;
        if (parameter.Flag is int flag)
        {
            Inputs[flag][set] = 1;
        }
    }

    /// <summary>The parameters that are swept, or replaced in this set.</summary>
    public IEnumerable<(string Name, double Value)> OwnValues(int set) => program.Inputs.Places
        .Where(parameter => parameter.Value.Flag is not int flag || Inputs[flag][set] != 0)
        .Select(parameter => (parameter.Key, Inputs[parameter.Value.Value][set]));

    /// <summary>A set's own values, as in <c>R0 = 2, scenario 'late'</c>; empty if it has none.</summary>
    public string Describe(int set, bool withReplicate = true)
    {
        IEnumerable<string> values = OwnValues(set)
            .Where(parameter => !HiddenNames.IsHidden(parameter.Name))
            .Where(parameter => withReplicate || parameter.Name != StochasticSettings.Replicate)
            .Select(parameter => $"{parameter.Name} = {parameter.Value:G6}");
        if (program.Inputs.Scenario is int scenario)
        {
            values = values.Prepend($"scenario '{program.Sweep.Scenarios[(int)Inputs[scenario][set]].Name}'");
        }

        return string.Join(", ", values);
    }

    /// <summary>A clause that names a set in a message; empty if it is the only one.</summary>
    public string Where(int set, bool withReplicate = true) =>
        Describe(set, withReplicate) is { Length: > 0 } values ? $" where {values}" : "";

    private static double[][] Columns(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[length])];
}
