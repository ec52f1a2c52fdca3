using HpcSweep.Designs;

namespace HpcSweep.Engine;

/// <summary>A thread's share of rows: their parameters going in, and their results coming out. It is reused.</summary>
internal sealed class RowBlock(int capacity, int sweptCount, int valueCount, int seriesColumnCount, int eventCount)
{
    public DesignRows Rows { get; } = new(sweptCount, capacity);

    /// <summary>An array for each of the engine's columns. Every entry is finite, or NaN for null.</summary>
    public double[][] Values { get; } = [.. Enumerable.Range(0, valueCount).Select(_ => new double[capacity])];

    public SeriesPoints Series { get; } = new(seriesColumnCount);

    /// <summary>For each event in file order, whether it fired in any run for these rows.</summary>
    public bool[] EventsFired { get; } = new bool[eventCount];

    /// <summary>The RK4 steps taken for these rows, summed over sets, searches and reruns.</summary>
    public long SetSteps { get; set; }

    /// <summary>Counts of these rows by name. Those named <c>method:NAME</c> appear in the closing summary.</summary>
    public Dictionary<string, long> Counts { get; } = [];

    /// <summary>What the user should be warned of, in any order.</summary>
    public List<Finding> Findings { get; } = [];

    public SearchHost Host { get; set; } = SearchHost.Alone;

    /// <summary>For a block of one row that was solved before: its best values by name, to spare the search.</summary>
    public IReadOnlyDictionary<string, double>? KnownOptimum { get; set; }

    /// <summary>If a block of one row is given this list, it gets the row's observations beside the model.</summary>
    public List<FittedPoint>? Fit { get; set; }

    /// <summary>Forgets what was gathered for earlier rows.</summary>
    public void Clear()
    {
        SetSteps = 0;
        Series.Clear();
        Array.Clear(EventsFired);
        Counts.Clear();
        Findings.Clear();
    }
}

/// <summary>A warning about one row. Rows with the same message are counted together, so it holds no values.</summary>
/// <param name="Row">Counted from the block's first.</param>
/// <param name="Message">A clause, to follow "12 of 400 rows: ".</param>
/// <param name="Hint">What to do about it.</param>
internal sealed record Finding(int Row, string Message, string? Hint);
