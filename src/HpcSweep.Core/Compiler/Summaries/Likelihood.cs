using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>The model's side of some observations. The engine adds up their log-densities.</summary>
internal sealed class Likelihood : Track
{
    public Likelihood(Graph graph, SummaryExpr summary, Model dynamics, Timetable timetable)
        : base(graph, summary.Observed!.Points, dynamics, timetable)
    {
        Observed = summary.Observed;
        DataTerms = Array.ConvertAll(Observed.Values, value => Observed.Family.OfData(value));
        Expected = Number(summary.Subject);
        Spread = summary.Arguments is [Expr spread] ? Number(spread) : null;
        (ModelNow, MagnitudeNow, SpreadNow) = (graph.NewSlot(), graph.NewSlot(), graph.NewSlot());
        (Total, Scale) = (graph.NewMemory(double.NaN), graph.NewMemory(0));
    }

    public Observations Observed { get; }

    public Node Expected { get; }

    /// <summary>For each observation, <see cref="ErrorFamily.OfData"/>.</summary>
    public double[] DataTerms { get; }

    /// <summary>The distribution's second argument, unless it has none or the data give it.</summary>
    public Node? Spread { get; }

    public Slot ModelNow { get; }

    public Slot MagnitudeNow { get; }

    public Slot SpreadNow { get; }

    /// <summary>An input: the log-likelihood. It is missing if the run stops before the last observation.</summary>
    public Slot Total { get; }

    /// <summary>An input: the sum of the sizes of its terms.</summary>
    public Slot Scale { get; }

    public override void Sample(Script script, Substitution there)
    {
        script.Set(ModelNow, there.Apply(Expected));
        script.Set(MagnitudeNow, there.Apply(Magnitude.Of(Expected)));
        script.Set(SpreadNow, there.Apply(Spread ?? double.NaN));
        base.Sample(script, there);
    }
}
