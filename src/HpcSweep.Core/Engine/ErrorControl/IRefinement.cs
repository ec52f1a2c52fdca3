namespace HpcSweep.Engine;

/// <summary>Integrates each set of a batch ever more finely, until two of its trajectories agree.</summary>
internal interface IRefinement
{
    /// <summary>Leaves each set's finest trajectory in the batch, with its status, step and error.</summary>
    void Integrate(SetBatch batch, Demand demand, CancellationToken cancellation);
}
