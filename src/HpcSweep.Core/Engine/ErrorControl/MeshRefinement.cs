using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Gives each set varying steps, and judges their error. A scout finds the steps at a loose tolerance. A replay takes
/// each of them in two halves, and the next in four, until two trajectories agree. On one mesh the error falls in
/// order, so they are far less likely to agree by luck than two that each found their own steps.
/// A set's next trajectory takes the lane that its last has left, unless it needs the other method.
/// </summary>
internal sealed class MeshRefinement : IBatchSolver, IPlanQueue
{
    // Enough to fill the lanes of the other method many times over, and few enough to stay in the cache.
    private const int MostSetsInHand = 128;

    // The checks of modes are made once, while steps are taken by the scout and twice over by its replay.
    private const double StepsPerStepOfScout = 3;

    private readonly SweepProgram program;
    private readonly IntegrationLog log;
    private readonly double mostSteps;
    private readonly VaryingIntegrator first;
    private readonly ToleranceLadder ladder;
    private readonly Lazy<StiffCost?> stiffCost;
    private readonly SetRefinement[] inHand;
    private readonly List<SetRefinement> all = [];
    private readonly Stack<SetRefinement> idle = new();
    private readonly Stack<VaryingPlan> forFirst = new();
    private readonly Stack<VaryingPlan> forStiff = new();
    private readonly List<SetRefinement> awaitingModeCheck = [];

    private VaryingIntegrator? stiff;
    private (SetBatch Batch, Demand Demand) job;
    private int nextSet;
    private bool isStiffsTurn;

    public MeshRefinement(SweepProgram program, IntegrationLog log, int capacity, double mostSteps)
    {
        (this.program, this.log, this.mostSteps) = (program, log, mostSteps);
        first = new VaryingIntegrator(program, log);
        ladder = new ToleranceLadder(program.Sweep.Time!.Tolerance, program.Trajectory!);
        stiffCost = new(PriceStiffMethod);
        inHand = new SetRefinement[capacity];
    }

    public void Solve(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        Begin(batch, demand);
        var work = new VaryingWork(batch, this, demand.WithSeries);
        while (nextSet < batch.Count || forFirst.Count > 0)
        {
            Integrate(first, work, cancellation);
            while (forStiff.Count > 0)
            {
                Integrate(stiff ??= new VaryingIntegrator(program.Stiff!, log), work, cancellation);
            }
        }
    }

    public VaryingPlan? Take()
    {
        if ((isStiffsTurn ? forStiff : forFirst).TryPop(out VaryingPlan? plan))
        {
            return plan;
        }

        if (isStiffsTurn || nextSet == job.Batch.Count || all.Count - idle.Count >= MostSetsInHand)
        {
            return null;
        }

        if (!idle.TryPop(out SetRefinement? refinement))
        {
            all.Add(refinement = new SetRefinement(program, ladder, stiffCost));
        }

        refinement.Begin(job.Batch, nextSet, job.Demand, mostSteps);
        inHand[nextSet++] = refinement;
        return refinement.Plan;
    }

    public void Return(VaryingPlan plan)
    {
        SetRefinement refinement = inHand[plan.Set];
        if (plan.IsScout && refinement.IsWithStiff)
        {
            awaitingModeCheck.Add(refinement);
        }
        else
        {
            Judge(refinement);
        }
    }

    // A batch that was cancelled may have left sets in hand.
    private void Begin(SetBatch batch, Demand demand)
    {
        (job, nextSet) = ((batch, demand), 0);
        if (idle.Count < all.Count)
        {
            idle.Clear();
            all.ForEach(idle.Push);
            forFirst.Clear();
            forStiff.Clear();
            awaitingModeCheck.Clear();
        }
    }

    private void Integrate(VaryingIntegrator integrator, VaryingWork work, CancellationToken cancellation)
    {
        isStiffsTurn = integrator != first;
        integrator.Integrate(work, cancellation);
        foreach (SetRefinement refinement in awaitingModeCheck)
        {
            Judge(refinement);
        }

        awaitingModeCheck.Clear();
    }

    private void Judge(SetRefinement refinement)
    {
        if (refinement.IsSettled())
        {
            idle.Push(refinement);
        }
        else
        {
            (refinement.Plan.Method.HasSwitched ? forStiff : forFirst).Push(refinement.Plan);
        }
    }

    private StiffCost? PriceStiffMethod()
    {
        if (program.Stiff?.Trajectory!.Stepping is not VaryingRoutines steps)
        {
            return null;
        }

        double explicitStep = program.Trajectory!.Stepping.OperationsPerStep;
        double ofChecks = ModeCheck.OperationsOfScout(steps) / StepsPerStepOfScout;
        return new StiffCost(steps.OperationsPerStep / explicitStep, ofChecks / explicitStep);
    }
}
