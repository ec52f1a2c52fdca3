using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>What is looked at in the states during a run, to judge its step by.</summary>
internal enum Inspection
{
    None,

    /// <summary>The states at a few times that are the same for every power-of-two number of steps.</summary>
    Checkpoints,

    /// <summary>Each state's lowest and highest value, from many steps.</summary>
    Ranges,
}

/// <summary>How to run some sets.</summary>
/// <param name="Divisions">The number of steps into which the given step, or else the duration, is divided.</param>
/// <param name="WithSeries">Whether the series is sampled.</param>
/// <param name="Inspection">What is recorded of the states.</param>
/// <param name="HalvesPieces">Whether the pieces of a split step are each crossed in two steps, not one.</param>
internal readonly record struct TrajectoryPlan(
    long Divisions, bool WithSeries, Inspection Inspection = Inspection.None, bool HalvesPieces = false);

/// <summary>One set's run through time at one step. It is reused.</summary>
internal sealed class Trajectory(TrajectoryProgram program)
{
    public RowStatus Status { get; set; }

    public double[] Readings { get; } = new double[program.Readings.Length];

    public double[] Scales { get; } = new double[program.Readings.Length];

    /// <summary>See <see cref="LocatingStep.HasShortPiece"/>.</summary>
    public bool HasShortPiece { get; set; }

    /// <summary>
    /// Rows of all the moving states. The first row is the start; the others are the checkpoints that the run reached,
    /// or its lowest and its highest values.
    /// </summary>
    public List<double> States { get; } = [];

    public SampledSeries? Series { get; } = program.Series is null ? null : new SampledSeries(program.Series);

    public bool HasValues => Status == RowStatus.Ok;
}

/// <summary>A run for each set of a batch, made when it is first needed.</summary>
internal sealed class TrajectoryTable(SweepProgram program, int capacity)
{
    private readonly Trajectory?[] trajectories = new Trajectory?[capacity];

    public Trajectory this[int set] => trajectories[set] ??= new Trajectory(program.Trajectory!);

    public void Swap(TrajectoryTable other, int set) =>
        (trajectories[set], other.trajectories[set]) = (other.trajectories[set], trajectories[set]);
}
