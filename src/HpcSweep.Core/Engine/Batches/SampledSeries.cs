using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>The series of one run.</summary>
internal sealed class SampledSeries(SeriesProgram program)
{
    private readonly int width = program.Columns.Length;
    private readonly List<double> values = [];

    public SeriesTimes Times { get; private set; }

    /// <summary>How many points have been sampled.</summary>
    public int Count => values.Count / width;

    /// <summary>The size against which each column could be a rounded zero.</summary>
    public double[] Scales { get; } = new double[program.Columns.Length];

    /// <summary>The code of the first <see cref="Compiler.Fault"/> that made a value missing, or 0.</summary>
    public double Fault { get; set; }

    public double this[int point, int column] => values[(point * width) + column];

    public void Begin(SeriesTimes times)
    {
        Times = times;
        Fault = 0;
        values.Clear();
        values.EnsureCapacity(times.Count * width);
        Array.Clear(Scales);
    }

    public void Add(double value) => values.Add(value);
}
