using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <summary>
/// Differential evolution in the unit cube, with the steps and the adaptation of SHADE (Tanabe and Fukunaga 2013).
/// Its steps are differences between members, so they take on the shape of a valley, however narrow or slanted.
/// </summary>
internal sealed class Population
{
    private const int Memories = 6;
    private const double Scatter = 0.1;
    private const double LeadingShare = 0.2;

    // Crossover mixes coordinates, which suits parameters that act apart and spoils a step along a slanted valley.
    // So some trials always do without it.
    private const double ShareWithoutCrossover = 0.2;

    // On a bent ridge of equal costs nothing draws the members together, and steps between far ones miss the ridge.
    // So a population that is old, and very flat for its width, makes some trials close to its best member.
    private const int GenerationsPerAxis = 30;
    private const double Flat = 1e-4;
    private const double ShareNearBest = 0.1;
    private const double ScaleNearBest = 0.2;

    private readonly Candidate[] members;
    private readonly Strategy[] tried;
    private readonly Strategy[] memories = [.. Enumerable.Repeat(new Strategy(0.5, 0.7), Memories)];
    private readonly ulong key;
    private double firstSpread = double.PositiveInfinity;
    private int generations;
    private ulong draws;
    private int nextMemory;

    /// <param name="sample">Scored points, of which the best become the members.</param>
    /// <param name="size">How many members it has.</param>
    /// <param name="key">Chooses its random numbers.</param>
    public Population(IEnumerable<Candidate> sample, int size, ulong key)
    {
        this.key = key;
        members = [.. BestFirst(sample).Take(size)];
        tried = new Strategy[members.Length];
    }

    public Candidate Best => members[0];

    /// <summary>How far the better half's costs, or shortfalls, lie apart. The other half may be straggling.</summary>
    public double Spread => (Best.Score, Median.Score) switch
    {
        ({ IsFeasible: true } best, { IsFeasible: true } median) => median.Cost - best.Cost,
        ({ IsFeasible: false } best, var median) when best != Score.None => median.Shortfall - best.Shortfall,
        _ => double.PositiveInfinity,
    };

    private Candidate Median => members[members.Length / 2];

    /// <summary>How far the better half lies from the best along an axis.</summary>
    public double Extent(int axis)
    {
        double extent = 0;
        foreach (Candidate member in members.AsSpan(0, (members.Length / 2) + 1))
        {
            extent = Math.Max(extent, Math.Abs(member.Position[axis] - Best.Position[axis]));
        }

        return extent;
    }

    /// <summary>A trial point for each member.</summary>
    public Candidate[] Propose()
    {
        firstSpread = double.IsFinite(firstSpread) || !Best.Score.IsFeasible ? firstSpread : Spread;
        generations++;
        int ordinary = IsOnRidge() ? (int)((1 - ShareNearBest) * members.Length) : members.Length;
        return [.. Enumerable.Range(0, members.Length).Select(member => TrialFor(member, member >= ordinary))];
    }

    /// <summary>Lets each scored trial replace its member unless it is worse, and learns from those that won.</summary>
    public void Select(Candidate[] trials)
    {
        (double scales, double squares, double crossovers, int wins) = (0, 0, 0, 0);
        for (int i = 0; i < members.Length; i++)
        {
            if (trials[i].Score.Beats(members[i].Score))
            {
                scales += tried[i].Scale;
                squares += tried[i].Scale * tried[i].Scale;
                crossovers += tried[i].Crossover;
                wins++;
            }

            members[i] = members[i].Score.Beats(trials[i].Score) ? members[i] : trials[i];
        }

        // Short steps win more often and gain less, so the mean leans to the long ones.
        if (wins > 0)
        {
            memories[nextMemory++ % Memories] = new Strategy(squares / scales, crossovers / wins);
        }

        BestFirst(members).ToArray().CopyTo(members, 0);
    }

    // The sort is stable, so ties fall the same way in every build.
    private static IEnumerable<Candidate> BestFirst(IEnumerable<Candidate> points) =>
        points.OrderBy(point => point.Score, Score.BestFirst);

    private bool IsOnRidge()
    {
        int dimensions = Best.Position.Length;
        return generations > GenerationsPerAxis * dimensions
            && double.IsFinite(firstSpread)
            && Spread < Flat * firstSpread * Math.Pow(Enumerable.Range(0, dimensions).Max(Extent), 2);
    }

    private Candidate TrialFor(int member, bool isNearBest)
    {
        tried[member] = DrawStrategy();
        (double scale, double crossover) = isNearBest ? new Strategy(ScaleNearBest * Uniform(), 1) : tried[member];
        double[] own = members[isNearBest ? 0 : member].Position;
        double[] leader = members[Below(Math.Max(2, (int)(LeadingShare * members.Length)))].Position;
        int first = (member + 1 + Below(members.Length - 1)) % members.Length;
        int second = (first + 1 + Below(members.Length - 1)) % members.Length;
        (double[] head, double[] tail) = (members[first].Position, members[second].Position);

        double[] trial = [.. own];
        int alwaysMoved = Below(own.Length);
        for (int axis = 0; axis < own.Length; axis++)
        {
            if (axis == alwaysMoved || Uniform() < crossover)
            {
                double moved = own[axis] + (scale * (leader[axis] - own[axis] + head[axis] - tail[axis]));

                // Members that were put right on a bound could never differ along that axis again.
                trial[axis] = moved is >= 0 and <= 1 ? moved : (own[axis] + Math.Clamp(moved, 0, 1)) / 2;
            }
        }

        return new Candidate(trial);
    }

    private Strategy DrawStrategy()
    {
        Strategy usual = memories[Below(Memories)];
        double scale;
        do
        {
            scale = usual.Scale + (Scatter * Math.Tan(Math.PI * (Uniform() - 0.5)));
        }
        while (scale <= 0);

        double nearlyNormal = 2 * (Uniform() + Uniform() + Uniform() - 1.5);
        double crossover = Uniform() < ShareWithoutCrossover ? 1 : usual.Crossover + (Scatter * nearlyNormal);
        return new Strategy(Math.Min(scale, 1), Math.Clamp(crossover, 0, 1));
    }

    private double Uniform() => Hashing.ToProbability(Hashing.Combine(key, draws++));

    private int Below(int count) => (int)(Uniform() * count);

    /// <param name="Scale">The length of a step, as a share of the differences that make it.</param>
    /// <param name="Crossover">The chance that a coordinate takes part in it.</param>
    private readonly record struct Strategy(double Scale, double Crossover);
}
