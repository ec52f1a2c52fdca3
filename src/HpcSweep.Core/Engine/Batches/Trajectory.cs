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

    /// <summary>The rough errors of some steps, which add up in <see cref="Trajectory.WatchedError"/>.</summary>
    Errors,

    /// <summary>Only the sizes against which readings could be zeros, from a step now and then.</summary>
    Scales,
}

/// <summary>Why a trajectory with varying steps was given up.</summary>
internal enum Interruption
{
    None,

    /// <summary>Not even the shortest step got any further.</summary>
    Stalled,

    OutOfSteps,
    TurnedStiff,

    /// <summary>It has reached the time from which its plan has it take the stiff method.</summary>
    DueForStiff,
}

/// <summary>How to run some sets on a grid.</summary>
/// <param name="Divisions">The number of steps into which the given step, or else the duration, is divided.</param>
/// <param name="WithSeries">Whether the series is sampled.</param>
/// <param name="Inspection">What is recorded of the states.</param>
/// <param name="HalvesPieces">Whether the pieces of a split step are each crossed in two steps, not one.</param>
internal readonly record struct TrajectoryPlan(
    long Divisions, bool WithSeries, Inspection Inspection = Inspection.None, bool HalvesPieces = false);

/// <summary>One set's run through time at one step. It is reused.</summary>
internal sealed class Trajectory(TimeProgram program)
{
    public RowStatus Status { get; set; }

    public double[] Readings { get; } = new double[program.Readings.Length];

    public double[] Scales { get; } = new double[program.Readings.Length];

    /// <summary>The estimated error of each reading, with its sign.</summary>
    public double[] Errors { get; } = new double[program.Readings.Length];

    /// <summary>The size that each reading's rounding noise follows: its own, unless it is a zero.</summary>
    public double[] Sizes { get; } = new double[program.Readings.Length];

    /// <inheritdoc cref="TrajectoryProgram.SensitiveAreas"/>
    public double[] SensitiveAreas { get; } = new double[(program as TrajectoryProgram)?.SensitiveAreas.Length ?? 0];

    /// <summary>See <see cref="MarkScripts.HasShortPiece"/>.</summary>
    public bool HasShortPiece { get; set; }

    /// <summary>
    /// Rows of all the moving states. The first row is the start; the others are the checkpoints that the run reached,
    /// or its lowest and its highest values.
    /// </summary>
    public List<double> States { get; } = [];

    /// <summary>See <see cref="VaryingRoutines.LastPoint"/>. It is empty unless its batch keeps states.</summary>
    public double[] LastPoint { get; set; } = [];

    public SampledSeries? Series { get; } = program.Series is null ? null : new SampledSeries(program.Series);

    /// <summary>The observations that it passed, if its batch keeps them.</summary>
    public List<FittedPoint>? Fit { get; set; }

    /// <summary>For each set of observations, the model's values and then the spreads, where they are kept.</summary>
    public Dictionary<string, double[]>? Predictions { get; set; }

    /// <summary>Whether it is stuck in switches, and not in events.</summary>
    public bool IsEntangled { get; set; }

    /// <summary>With a given step, a rough guess at the relative error of its states.</summary>
    public double WatchedError { get; set; }

    /// <summary>See <see cref="BarrierWatch"/>. Only fixed steps tell.</summary>
    public bool HasJumpedBarrier { get; set; }

    public double Steps { get; set; }

    /// <summary>With varying steps, how many of them ended at a time that was known beforehand.</summary>
    public double Stops { get; set; }

    public double EndTime { get; set; }

    public Interruption Interruption { get; set; }

    public bool HasValues => Status == RowStatus.Ok;

    public void ForgetErrors()
    {
        Array.Clear(Errors);
        Array.Clear(Sizes);
    }

    /// <summary>Takes each reading's error to be a share of its difference from another trajectory's.</summary>
    public void NoteErrors(Trajectory other, double share)
    {
        for (int i = 0; i < Readings.Length; i++)
        {
            double difference = other.Readings[i] - Readings[i];
            Errors[i] = double.IsFinite(difference) ? share * difference : 0;
            bool mayBeZero = Zero.LacksDigits(Math.Abs(Readings[i]), Math.Abs(difference));
            Sizes[i] = mayBeZero ? Math.Max(Scales[i], Math.Abs(Readings[i])) : Math.Abs(Readings[i]);
        }
    }
}

/// <summary>A run for each set of a batch, made when it is first needed.</summary>
internal sealed class TrajectoryTable(SweepProgram program, int capacity)
{
    private readonly Trajectory?[] trajectories = new Trajectory?[capacity];

    public Trajectory this[int set] => trajectories[set] ?? Create(set);

    public void Swap(TrajectoryTable other, int set) => Swap(set, other, set);

    public void Swap(int set, TrajectoryTable other, int otherSet) =>
        (trajectories[set], other.trajectories[otherSet]) = (other.trajectories[otherSet], trajectories[set]);

    private Trajectory Create(int set) => trajectories[set] = new Trajectory(program.Run!);
}
