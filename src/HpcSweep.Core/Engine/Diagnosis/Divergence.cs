using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>Finds the expression that kept a trajectory from getting past its last point.</summary>
/// <param name="sweep">The sweep.</param>
/// <param name="parameters">The set's parameters.</param>
/// <param name="last">The last point.</param>
/// <param name="span">The start and the end of the trajectory.</param>
internal sealed class Divergence(
    SweepDefinition sweep, ModelPoint parameters, LastPoint last, (double Start, double End) span)
{
    // The model is tried a little further on, at these shares of the duration and the powers of ten between them.
    private const double NearestShare = 1e-15;
    private const double FurthestShare = 1e-4;

    private const double NearOverflow = 1e150;
    private const double RunawayGrowth = 1e6;
    private const double RunawayPace = 1e9;

    private readonly List<Assignment> variables = DependencyOrder.Reach(
        sweep.Variables, sweep.States.SelectMany(state => state.Derivative?.Names() ?? []));

    private double Duration => span.End - span.Start;

    public Mishap? Find()
    {
        ModelPoint start = new ModelPoint(sweep, span.Start, parameters.Values).Define(sweep.InitialValues);
        Traced[] initial = [.. sweep.States.Select(state => start.Values[state.Name])];
        (ModelPoint point, Traced[] rates) = At(last.Time, last.States);
        if ((FirstOf(initial) ?? InEvents()) is { } atInstant)
        {
            return atInstant;
        }

        // A pole makes a state grow, and a state that grows makes all else overflow.
        Mishap? inRates = FirstOf(rates) ?? JustAhead(point, rates);
        return inRates is { Deed: ModelPoint.DividesByZero } ? inRates : Runaway(initial, rates) ?? inRates;
    }

    private static Mishap? FirstOf(Traced[] values) => Array.Find(values, value => value.Mishap is not null).Mishap;

    private (ModelPoint Point, Traced[] Rates) At(double time, IEnumerable<double> states)
    {
        IEnumerable<(string, double)> named =
        [
            .. sweep.States.Select(state => state.Name).Zip(states),
            .. sweep.Events.Select(each => each.Name).Zip(last.EventTimes),
        ];
        var known = named.Select(each => KeyValuePair.Create(each.Item1, new Traced(each.Item2)));
        ModelPoint point = new ModelPoint(sweep, time, parameters.Values.Concat(known)).Define(variables);
        return (point, [.. sweep.States.Select(point.RateOf)]);
    }

    private Mishap? InEvents()
    {
        HashSet<string> lost = [.. sweep.States.Where((_, i) => !double.IsFinite(last.States[i])).Select(s => s.Name)];
        IEnumerable<Mishap> mishaps =
            from fired in last.JustFired(sweep)
            from set in fired.Sets
            where lost.Contains(set.Name)
            select new Mishap(
                $"the event '{fired.Name}'", sweep.Places.Of(fired.Name), $"gives '{set.Name}' no finite value");
        return mishaps.FirstOrDefault();
    }

    private Mishap? Runaway(Traced[] initial, Traced[] rates)
    {
        double usual = initial.Max(value => Math.Abs(value.Number));
        int largest = last.States.Index().MaxBy(state => Math.Abs(state.Item)).Index;
        (double value, string name) = (last.States[largest], sweep.States[largest].Name);
        bool isExploding =
            Math.Abs(value) > RunawayGrowth * usual && rates[largest].Number / value * Duration > RunawayPace;
        return isExploding || Math.Abs(value) > NearOverflow
            ? new Mishap($"'{name}'", sweep.Places.OfDerivative(name), "grows without bound")
            : null;
    }

    private Mishap? JustAhead(ModelPoint here, Traced[] rates)
    {
        for (double step = NearestShare * Duration; step > 0 && step <= FurthestShare * Duration; step *= 10)
        {
            (ModelPoint ahead, Traced[] ratesAhead) =
                At(last.Time + step, last.States.Select((value, i) => value + (step * rates[i].Number)));
            if ((FirstOf(ratesAhead) ?? PoleBetween(here, ahead)) is { } mishap)
            {
                return mishap;
            }
        }

        return null;
    }

    // A divisor that only touches zero may be passed at once, and is then far larger ahead.
    private static bool IsNearZero(double divisor, double ahead) =>
        ahead / divisor < 0.5 || (ahead / divisor > 1e3 && Math.Abs(divisor) < 1);

    // The lists differ in length if another branch of an `if` is taken.
    private static Mishap? PoleBetween(ModelPoint here, ModelPoint ahead) => here.Divisors.Count == ahead.Divisors.Count
        ? here.Divisors.Where((divisor, i) => IsNearZero(divisor.Value, ahead.Divisors[i].Value))
            .Select(divisor => divisor.AtZero())
            .FirstOrDefault()
        : null;
}

/// <summary>Where a trajectory with varying steps got to.</summary>
internal sealed record LastPoint(double Time, double[] States, double[] EventTimes)
{
    public static LastPoint Of(Trajectory trajectory, SweepDefinition sweep)
    {
        (double[] values, int firstEvent) = (trajectory.LastPoint, 1 + sweep.States.Count);
        return new LastPoint(values[0], values[1..firstEvent], values[firstEvent..]);
    }

    public IEnumerable<SweepEvent> JustFired(SweepDefinition sweep) =>
        sweep.Events.Where((_, i) => EventTimes[i] == Time);
}
