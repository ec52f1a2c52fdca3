using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>All that a sweep samples. One script serves all tracks, so any that share a time share its work.</summary>
internal sealed class TrackSet(Graph graph, SeriesSettings? series, Model model, Timetable timetable)
{
    private readonly List<Track> summaries = [];

    public SeriesProgram? Series { get; } = series is null ? null : new SeriesProgram(graph, series, model, timetable);

    /// <summary>An input: the time to sample at.</summary>
    public Slot Time { get; } = graph.NewSlot();

    /// <summary>The series comes last.</summary>
    public IReadOnlyList<Track> All => Series is null ? summaries : [.. summaries, Series];

    public bool HasSummaries => summaries.Count > 0;

    /// <inheritdoc cref="SummarySet.ReadInTails"/>
    public List<Node> ReadInTails { get; } = [];

    /// <summary>Null unless the summary is of a kind that is sampled.</summary>
    public SummaryValue? Add(SummaryExpr summary)
    {
        if (summary.Observed is not null)
        {
            var likelihood = new Likelihood(graph, summary, model, timetable);
            summaries.Add(likelihood);
            ReadInTails.Add(likelihood.Expected);
            return new SummaryValue(likelihood.Total, likelihood.Scale);
        }

        if (summary.Spacing is not null)
        {
            var spaced = new SpacedSummary(graph, summary, model, timetable);
            summaries.Add(spaced);
            if (summary is { Kind: SummaryKind.Min } or { Companion: { } })
            {
                ReadInTails.Add(spaced.Reported);
            }

            return spaced.Result;
        }

        return null;
    }

    public SamplingRoutines Plan(Assembler assembler, IStepper stepper)
    {
        Routine Plan(IReadOnlyList<Track> tracks)
        {
            var script = new Script();
            Substitution there = stepper.Peek(script, Time);
            foreach (Track track in tracks)
            {
                track.Sample(script, there);
            }

            return assembler.Plan("Sample", script, Level.Piece);
        }

        Routine? withoutSeries = summaries.Count > 0 ? Plan(summaries) : null;
        return new SamplingRoutines(Time, withoutSeries, Series is null ? null : Plan(All));
    }
}

/// <summary>Each routine is null if the sweep has no use for it.</summary>
internal sealed record SamplingRoutines(Slot Time, Routine? WithoutSeries, Routine? WithSeries);
