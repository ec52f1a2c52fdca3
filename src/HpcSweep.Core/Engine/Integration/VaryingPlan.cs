using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>How to integrate one set with varying steps. It is reused, and changed between trajectories.</summary>
internal sealed class VaryingPlan
{
    /// <summary>Its number in the batch.</summary>
    public int Set { get; set; }

    public double Start { get; set; }

    public double End { get; set; }

    public double Duration => End - Start;

    /// <summary>Takes the results.</summary>
    public required Trajectory Trajectory { get; set; }

    public required Accuracy Accuracy { get; set; }

    /// <summary>The longest step, as a share of the duration, before coarseness scales it.</summary>
    public double LongestShare { get; set; }

    /// <summary>The trajectory is given up after this many steps.</summary>
    public double MostSteps { get; set; }

    /// <summary>A scout fills this in, and a replay follows it.</summary>
    public Mesh Mesh { get; } = new();

    public Checkpoints Checkpoints { get; } = new();

    public bool IsScout { get; set; } = true;

    public MethodChoice Method { get; } = new();

    /// <summary>Null until a trajectory first stops for the stiff method.</summary>
    public Handover? Handover { get; set; }

    /// <summary>Whether it goes on from its <see cref="Handover"/>, and does not begin at the start.</summary>
    public bool Resumes => Method.HasHandedOver;

    /// <summary>Whether the trajectory keeps its last point, even if its batch keeps no states.</summary>
    public bool KeepsLastPoint { get; set; }
}

/// <summary>How accurate a trajectory is to be.</summary>
/// <param name="Tolerance">The relative error allowed in a step that a lane chooses itself.</param>
/// <param name="Coarseness">Scales the other limits on such a step. At most 1.</param>
internal sealed record Accuracy(double Tolerance, double Coarseness)
{
    /// <summary>What the stiff method takes in place of <see cref="Tolerance"/>.</summary>
    public double StiffTolerance { get; init; } = Tolerance;

    /// <summary>How many steps it takes for one of the coarsest trajectory's.</summary>
    public double Fineness { get; } = 1 / Coarseness;

    /// <summary>How many times more error is allowed in a step of the mesh.</summary>
    public double Leniency { get; init; }

    /// <summary>See <see cref="VaryingStepper.AddedRounding"/>.</summary>
    public double AddedRounding { get; init; }

    /// <summary>See <see cref="Timetable.HighestRipple"/>.</summary>
    public double HighestRipple { get; init; }
}
