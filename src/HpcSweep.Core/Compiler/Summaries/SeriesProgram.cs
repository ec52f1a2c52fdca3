using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>The columns of the series.</summary>
internal sealed class SeriesProgram : Track
{
    private readonly Node[] values;

    public SeriesProgram(Graph graph, SeriesSettings settings, Model model, Timetable timetable)
        : base(graph, settings.Points, model, timetable)
    {
        values = [.. settings.Columns.Select(column => Number(column.Value))];
        Columns = graph.NewSlots(values.Length);
        Magnitudes = graph.NewSlots(values.Length);
    }

    public Slot[] Columns { get; }

    public Slot[] Magnitudes { get; }

    public override void Sample(Script script, Substitution there)
    {
        script.Set(Columns, values.Select(there.Apply));
        script.Set(Magnitudes, values.Select(Magnitude.Of).Select(there.Apply));
        base.Sample(script, there);
    }
}
