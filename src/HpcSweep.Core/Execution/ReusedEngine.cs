using System.Collections.Concurrent;
using HpcSweep.Designs;
using HpcSweep.Engine;

namespace HpcSweep.Execution;

/// <summary>
/// An engine that serves many runs of a few rows, which cost less than making a solver or probing them would. So it
/// keeps its solvers from run to run, and can pass over the probes.
/// </summary>
internal sealed record ReusedEngine(ISweepEngine Engine) : ISweepEngine, IRowSolver
{
    private readonly ConcurrentBag<IRowSolver> idleSolvers = [];

    /// <summary>What earlier rows like these cost. If it is given, no probe is run.</summary>
    public WorkEstimate? KnownWork { get; init; }

    public IReadOnlyList<ValueColumn> Columns => Engine.Columns;

    public int Lanes => Engine.Lanes;

    public int BundleRows => Engine.BundleRows;

    public RowBlock CreateBlock(int capacity) => Engine.CreateBlock(capacity);

    public IRowSolver CreateSolver() => this;

    public void Solve(RowBlock block, CancellationToken cancellation)
    {
        // A solver that throws was stopped halfway, and is not kept.
        IRowSolver solver = idleSolvers.TryTake(out IRowSolver? idle) ? idle : Engine.CreateSolver();
        solver.Solve(block, cancellation);
        idleSolvers.Add(solver);
    }

    public void Validate(DesignRows rows)
    {
        if (KnownWork is null)
        {
            Engine.Validate(rows);
        }
    }

    public WorkEstimate EstimateWork(DesignRows probes, long rowCount, CancellationToken cancellation) =>
        KnownWork ?? Engine.EstimateWork(probes, rowCount, cancellation);

    public StepReport CheckStep(DesignRows probes, bool isThorough, CancellationToken cancellation) =>
        KnownWork is null ? Engine.CheckStep(probes, isThorough, cancellation) : new StepReport("checked earlier", []);

    public FailureCause? Explain(DesignRows row, RowStatus status, CancellationToken cancellation) =>
        KnownWork is null ? Engine.Explain(row, status, cancellation) : null;
}
