namespace HpcSweep.Engine;

/// <summary>All that a trajectory remembers, on its way from the explicit method to the stiff one.</summary>
internal sealed class Handover(int memories)
{
    /// <summary>The values of <see cref="Compiler.VaryingRoutines.Memory"/>.</summary>
    public double[] Memory { get; } = new double[memories];

    /// <summary>How far its tracks have got. The cursors take the numbers out as they put them in.</summary>
    public Queue<double> Tracks { get; } = new();
}
