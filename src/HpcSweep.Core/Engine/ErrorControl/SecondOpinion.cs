using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Checks fixed steps against varying ones, where all fixed steps could share a mistake: each steps over the same
/// narrow pulse, jumps the same pole, or rounds the same digits away.
/// </summary>
internal sealed class SecondOpinion
{
    private const double MostSteps = 1 << 18;
    private const double TolerancesToBeWrong = 10;

    private readonly SweepProgram varying;
    private readonly SetBatch sets;
    private readonly BatchFormulas formulas;
    private readonly MeshRefinement refinement;

    public SecondOpinion(SweepProgram program, int capacity)
    {
        varying = program.Varying;
        sets = new SetBatch(varying, capacity);
        formulas = new BatchFormulas(varying);
        var log = new IntegrationLog(varying.Sweep.Events.Count);
        refinement = new MeshRefinement(varying, log, capacity, MostSteps);
    }

    /// <summary>Null unless every set of the model needs one.</summary>
    public static SecondOpinion? For(SweepProgram program, int capacity) =>
        program.Trajectory!.Smoothness is { HasPulses: false, MayLoseDigits: false }
            ? null
            : new SecondOpinion(program, capacity);

    public void Integrate(SetBatch batch, Demand demand, CancellationToken cancellation)
    {
        sets.Load(batch);
        formulas.ComputeSettings(sets);
        refinement.Solve(sets, demand, cancellation);
    }

    /// <summary>Whether varying steps fail, or not even the tightest agree with each other.</summary>
    public bool IsDecidedByRounding(int set) => varying.Trajectory!.Smoothness.MayLoseDigits
        && sets.Status[set] is RowStatus.Inexact or RowStatus.Diverged
        && sets.Refined[set].Limit != RefinementLimit.Steps;

    public bool HasDiverged(int set) =>
        sets.Status[set] == RowStatus.Diverged && sets.Refined[set].Limit != RefinementLimit.Steps;

    public double ErrorOf(int set) => double.MinNumber(sets.StepError[set], 1);

    /// <summary>The quantity in which a trajectory is clearly wrong, and its relative error; or null.</summary>
    public (int Quantity, double Error)? FindMistake(int set, Trajectory trajectory, Demand demand)
    {
        (int Quantity, double Error)? worst = null;
        double clearlyWrong = TolerancesToBeWrong * varying.Sweep.Time!.Tolerance;
        for (int i = 0; sets.Status[set] == RowStatus.Ok && i < Gap.CountIn(trajectory, demand); i++)
        {
            Gap gap = Gap.Between(trajectory, sets.Trajectories[set], demand, i);
            worst = !gap.IsNegligible && gap.Relative > (worst?.Error ?? clearlyWrong) ? (i, gap.Relative) : worst;
        }

        return worst;
    }
}
