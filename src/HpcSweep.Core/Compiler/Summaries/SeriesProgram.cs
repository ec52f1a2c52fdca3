using HpcSweep.Definition;

namespace HpcSweep.Compiler;

/// <summary>The columns of the series.</summary>
internal sealed class SeriesProgram : Track
{
    private readonly Node[] values;
    private readonly Node fault;

    public SeriesProgram(Graph graph, SeriesSettings settings, Model model, Timetable timetable)
        : base(graph, settings.Points, model, timetable)
    {
        values = [.. settings.Columns.Select(column => Number(column.Value))];
        Columns = graph.NewSlots(values.Length);
        Magnitudes = graph.NewSlots(values.Length);
        fault = Fault.First(
            settings.StateFunctions.Select(function => Number(new StateFunctionExpr(function, GivesFault: true))));
        FaultCode = fault.Is(0) ? null : graph.NewSlot();
    }

    public Slot[] Columns { get; }

    public Slot[] Magnitudes { get; }

    /// <summary>Holds the code of a point's <see cref="Fault"/>, if there can be one.</summary>
    public Slot? FaultCode { get; }

    /// <summary>Roughly how long a point takes in eigenvalues and the like.</summary>
    public double SecondsInProcedures => LaneProcedure.SecondsIn(values);

    public override void Sample(Script script, Substitution there)
    {
        script.Set(Columns, values.Select(there.Apply));
        script.Set(Magnitudes, values.Select(Magnitude.Of).Select(there.Apply));
        if (FaultCode is not null)
        {
            script.Set(FaultCode, there.Apply(fault));
        }

        base.Sample(script, there);
    }
}
