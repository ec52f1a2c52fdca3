using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Chooses the sides of all the switches on states, a round at a time.</summary>
internal sealed class SwitchSet
{
    private const double MostChanges = 3e6;

    // So many changes in a row, each within this share of the duration, are closing in on infinitely many.
    private const double MostRapidChanges = 1000;
    private const double RapidShare = 1e-10;

    private readonly Timetable timetable;
    private readonly Sliding sliding;
    private readonly (SideChoice Choice, bool MaySlide)[] choices;
    private readonly Slot changes;
    private readonly Slot rapidChanges;
    private readonly Slot lastChange;

    public SwitchSet(Graph graph, Timetable timetable, Watchlist watchlist, Model model)
    {
        this.timetable = timetable;
        sliding = model.Sliding;
        Dictionary<StateSwitch, Slide> slides = sliding.Slides.ToDictionary(slide => slide.Switch);
        choices = [.. model.Switches.All.Select(each => (
            new SideChoice(graph, timetable, watchlist, each, slides.GetValueOrDefault(each)),
            slides.ContainsKey(each)))];
        Array.ForEach(choices, each => each.Choice.Watch());
        if (sliding.Alignment.HasDrifted is { IsMoving: true } hasDrifted)
        {
            watchlist.Watch(new Signal(graph, side: hasDrifted & 1, gap: null, matters: True), isQuiet: ~hasDrifted);
        }

        changes = graph.NewMemory(0);
        rapidChanges = graph.NewMemory(0);
        lastChange = graph.NewMemory(double.NaN);
        IsUnsettled = graph.NewMemory(False);
        IsStuck = graph.NewMemory(False);
    }

    public int Count => choices.Length;

    /// <summary>Where the last round changed the rates, so that another is needed.</summary>
    public Slot IsUnsettled { get; }

    /// <summary>Where the switches leave the motion undefined.</summary>
    public Slot IsStuck { get; }

    public void Arrive(Script script) => Array.ForEach(choices, each => each.Choice.Arrive(script));

    public void Choose(Script script)
    {
        // Whatever is decided from the motion must wait until every side is up to date.
        Node hasChanged = Any([.. choices.Select(each => each.Choice.FollowJump(script))]);
        hasChanged |= sliding.Alignment.Decide(script);
        Node isTurn = ~hasChanged;
        Node hasPlainChange = False;
        foreach ((SideChoice choice, _) in choices.Where(each => !each.MaySlide))
        {
            hasPlainChange |= choice.Decide(script, isTurn);
        }

        // A slide that starts or ends changes the motion for the others, so they take turns.
        hasChanged |= hasPlainChange;
        foreach ((SideChoice choice, _) in choices.Where(each => each.MaySlide))
        {
            hasChanged |= choice.Decide(script, isTurn: ~hasChanged);
        }

        Node isRapid = timetable.Time - lastChange < RapidShare * timetable.Duration;
        script.Set(changes, changes + 1, when: hasChanged);
        script.Set(rapidChanges, (rapidChanges + 1) & isRapid, when: hasChanged);
        script.Set(lastChange, timetable.Time, when: hasChanged);

        Node hasNoShare = Any(sliding.Slides.Select(slide => slide.IsSliding & slide.Share.IsNaN()));
        Node isEndless = (changes > MostChanges) | (rapidChanges > MostRapidChanges + (10 * Count));
        script.Set(IsStuck, True, when: isEndless | (~hasChanged & (sliding.IsEntangled | hasNoShare)));
        script.Set(IsUnsettled, hasChanged & ~script[IsStuck]);
    }
}
