using HpcSweep.Definition;
using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <summary>How a search for an optimum ended. The values index the labels of its status column.</summary>
internal enum OptimumStatus
{
    Found,
    AtBound,
    Inexact,
    Never,
}

/// <summary>The end of one row's search.</summary>
/// <param name="Status">How it ended.</param>
/// <param name="Best">The best point; the least bad one if none was feasible.</param>
internal sealed record SearchResult(OptimumStatus Status, Candidate Best)
{
    /// <summary>The axes along which the best point is at a bound.</summary>
    public int[] AtBounds { get; init; } = [];

    /// <summary>A distant point that does as well, if one was found.</summary>
    public Candidate? Rival { get; init; }

    /// <summary>Whether it converged, but had no runs left to look elsewhere.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>The first <see cref="Candidate.Fault"/> among the points that were tried, or 0.</summary>
    public double Fault { get; init; }

    /// <summary>Whether points right beside the best have no value.</summary>
    public bool IsAtEdgeOfValues { get; init; }
}

/// <summary>What a search must know of its problem, besides the scores of its points.</summary>
/// <param name="Bounds">What each axis of the unit cube stands for.</param>
/// <param name="Optimum">The sweep's settings.</param>
/// <param name="Noise">The relative difference within which two costs count as equal.</param>
internal sealed record SearchProblem(Bounds[] Bounds, Optimum Optimum, double Noise);

/// <summary>
/// One row's search of the unit cube. A population that starts from the best of a Sobol sample finds an optimum. A
/// second, which is kept away from that, looks for a better or an equal one. If it finds any other optimum at all, the
/// problem has several, and ever larger populations follow until three in a row have brought nothing better.
/// </summary>
internal sealed class GlobalSearch(SearchProblem problem, SobolCoordinate[] sequence, Action<Candidate[]> score)
{
    private const int SamplesPerMember = 8;
    private const int MostSampledCoordinates = 1 << 20;
    private const int Patience = 3;
    private const int MostDoublings = 3;

    // A population has converged once its costs agree to this share of their size, or its positions do.
    private const double CostTolerance = 1e-10;
    private const double PositionTolerance = 1e-8;

    // A population is taken to have no more than this many times its spread still to gain.
    private const double Reach = 100;

    // These are shares of a parameter's range.
    private const double Distant = 0.02;
    private const double NearBound = 1e-3;
    private const double Beside = 1e-5;

    private readonly List<Population> ended = [];
    private Population? leader;
    private bool hasLeaderConverged;
    private long runs;
    private long sampled;
    private double fault;

    private enum Outcome
    {
        Better,

        /// <summary>It was kept away from the best point, and came to rest as near to it as it could.</summary>
        DrawnToBest,
        NoBetter,
        OutOfRuns,
    }

    private int Dimensions => problem.Bounds.Length;

    private long RunsLeft => problem.Optimum.MaxRuns - runs;

    /// <summary>About ten members for each axis, in whole bundles of the widest kind on any machine.</summary>
    public static int PopulationSize(int dimensions) => 32 * Math.Clamp(((3 * dimensions) + 9) / 10, 1, 8);

    /// <summary>About as many runs as a smooth problem takes.</summary>
    public static double TypicalRuns(int dimensions) => 1 + (50.0 * dimensions * PopulationSize(dimensions));

    public SearchResult Run()
    {
        if (Dimensions == 0)
        {
            Candidate only = Evaluate([new Candidate([])])[0];
            return new SearchResult(only.Score.IsFeasible ? OptimumStatus.Found : OptimumStatus.Never, only);
        }

        (bool hasLookedElsewhere, bool hasOneOptimum, int failures) = (false, true, 0);
        while (RunsLeft > 0 && failures < Patience && !(hasLookedElsewhere && hasOneOptimum))
        {
            bool keepsAway = leader is { Best.Score.IsFeasible: true } && !hasLookedElsewhere;
            bool isFirst = leader is null;
            Outcome outcome = Evolve(keepsAway ? leader!.Best : null);
            hasLookedElsewhere = outcome != Outcome.Better
                && (hasLookedElsewhere || (keepsAway && outcome != Outcome.OutOfRuns));
            hasOneOptimum &= isFirst || outcome == Outcome.DrawnToBest;
            failures = outcome == Outcome.Better ? 0 : failures + 1;
        }

        return Conclude(hasLookedElsewhere) with { Fault = fault };
    }

    private Outcome Evolve(Candidate? avoided)
    {
        int size = PopulationSize(Dimensions) << Math.Clamp(ended.Count - 1, 0, MostDoublings);
        bool isAhead = leader is null;

        // A point that beats the best shows that there is no reason to keep away.
        Candidate[] Judge(Candidate[] points)
        {
            isAhead |= Array.Exists(Evaluate(points), IsClearlyBetter);
            foreach (Candidate point in points.Where(point => !isAhead && avoided?.DistanceTo(point) < Distant))
            {
                point.Score = Score.None;
            }

            return points;
        }

        ulong key = Hashing.Combine((ulong)problem.Optimum.Seed, (ulong)ended.Count);
        var population = new Population(Judge(Sample(SampleSize(size))), size, key);
        bool IsSettled() => HasConverged(population) || (!isAhead && IsClearlyWorse(population));
        while (RunsLeft > 0 && !IsSettled())
        {
            population.Select(Judge(population.Propose()));
        }

        // A few points that happen to agree are no population.
        bool isSettled = IsSettled() && runs > size;
        ended.Add(population);
        if (isAhead)
        {
            (leader, hasLeaderConverged) = (population, isSettled);
            return Outcome.Better;
        }

        if (!isSettled)
        {
            ended.Remove(population);
            return Outcome.OutOfRuns;
        }

        return avoided is not null && IsDrawnTo(avoided, population) ? Outcome.DrawnToBest : Outcome.NoBetter;
    }

    private static bool IsDrawnTo(Candidate point, Population population) =>
        population.Best.DistanceTo(point) < 2 * Distant;

    // Only a denser sample can find a narrow optimum, so it grows with a budget that is larger than usual.
    private int SampleSize(int members)
    {
        int usual = SamplesPerMember * members;
        double budgets = (double)problem.Optimum.MaxRuns / (Optimum.RunsPerParameter * Dimensions);
        return (int)Math.Max(usual, Math.Min(usual * budgets, MostSampledCoordinates / Dimensions));
    }

    private Candidate[] Sample(int count)
    {
        var points = new Candidate[Math.Min(count, RunsLeft)];
        for (int i = 0; i < points.Length; i++, sampled++)
        {
            points[i] = new Candidate(Array.ConvertAll(sequence, coordinate => coordinate.At(sampled)));
        }

        return points;
    }

    // Points beyond the last run are left with no score.
    private Candidate[] Evaluate(Candidate[] points)
    {
        Candidate[] affordable = points.Length <= RunsLeft ? points : points[..(int)RunsLeft];
        score(affordable);
        runs += affordable.Length;
        fault = fault > 0 ? fault : Array.Find(affordable, point => point.Fault > 0)?.Fault ?? 0;
        return points;
    }

    private bool HasConverged(Population population)
    {
        Score best = population.Best.Score;
        if (best == Score.None)
        {
            return true;
        }

        bool IsResolved(int axis) =>
            population.Extent(axis) <= PositionTolerance * problem.Bounds[axis].SizeAt(population.Best.Position[axis]);

        return population.Spread <= CostTolerance * (best.IsFeasible ? Math.Abs(best.Cost) : best.Shortfall)
            || Enumerable.Range(0, Dimensions).All(IsResolved);
    }

    private bool IsClearlyBetter(Candidate point) => (point.Score, leader?.Best.Score) switch
    {
        ({ IsFeasible: true } own, { IsFeasible: true } best) => own.Cost < best.Cost - Margin(leader!),
        ({ IsFeasible: true }, _) => true,
        (var own, { Shortfall: double.PositiveInfinity }) => own != Score.None,
        _ => false,
    };

    private bool IsClearlyWorse(Population population) => population.Best.Score.IsFeasible
        ? double.IsFinite(population.Spread) && !MayDoAsWell(population)
        : population.Best.Score.Shortfall > Reach * population.Spread;

    private bool MayDoAsWell(Population population) =>
        population.Best.Score.Cost - leader!.Best.Score.Cost <= Margin(leader) + Margin(population);

    private double Margin(Population population) => (problem.Noise * Math.Abs(population.Best.Score.Cost))
        + (double.IsFinite(population.Spread) ? Reach * population.Spread : 0);

    private bool IsRival(Population other)
    {
        (Candidate best, Candidate own) = (leader!.Best, other.Best);
        double gap = own.Score.Cost - best.Score.Cost;
        bool fitsAsWell = problem.Optimum.Likelihood is { } likelihood
            && gap <= LikelihoodSum.CutOff * likelihood.Weight
            && !IsDrawnTo(best, other);
        return own.Score.IsFeasible && own.DistanceTo(best) >= Distant && (fitsAsWell || MayDoAsWell(other));
    }

    private SearchResult Conclude(bool hasLookedElsewhere)
    {
        Candidate best = leader!.Best;
        if (!best.Score.IsFeasible || !hasLeaderConverged)
        {
            return new SearchResult(best.Score.IsFeasible ? OptimumStatus.Inexact : OptimumStatus.Never, best);
        }

        List<int> atBounds = [];
        for (int axis = 0; axis < Dimensions; axis++)
        {
            best = MoveToBound(best, axis);
            if (GapToBound(best, axis) <= Math.Min(NearBound, 2 * leader.Extent(axis)))
            {
                atBounds.Add(axis);
            }
        }

        return new SearchResult(atBounds.Count > 0 ? OptimumStatus.AtBound : OptimumStatus.Found, best)
        {
            AtBounds = [.. atBounds],
            Rival = ended.Where(IsRival).MaxBy(other => other.Best.DistanceTo(best))?.Best,
            IsCutShort = !hasLookedElsewhere,
            IsAtEdgeOfValues = IsAtEdgeOfValues(best),
        };
    }

    private bool IsAtEdgeOfValues(Candidate best)
    {
        Candidate Shifted(int axis, double shift)
        {
            var point = new Candidate([.. best.Position]);
            point.Position[axis] = Math.Clamp(best.Position[axis] + shift, 0, 1);
            return point;
        }

        Candidate[] around =
            [.. Enumerable.Range(0, Dimensions).SelectMany(i => new[] { Shifted(i, -Beside), Shifted(i, Beside) })];
        return RunsLeft >= around.Length && Array.Exists(Evaluate(around), point => point.Score == Score.None);
    }

    private static double GapToBound(Candidate point, int axis) =>
        Math.Min(point.Position[axis], 1 - point.Position[axis]);

    // A population only ever nears a bound, so the bound itself is tried last.
    private Candidate MoveToBound(Candidate best, int axis)
    {
        if (GapToBound(best, axis) > NearBound)
        {
            return best;
        }

        var moved = new Candidate([.. best.Position]);
        moved.Position[axis] = Math.Round(best.Position[axis]);
        Evaluate([moved]);
        double slack = Reach * CostTolerance * Math.Abs(best.Score.Cost);
        return moved.Score.IsFeasible && moved.Score.Cost <= best.Score.Cost + slack ? moved : best;
    }
}
