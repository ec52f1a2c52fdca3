namespace HpcSweep.Storage;

/// <summary>
/// Counts over some rows. Each part stores its own, so the closing summary covers the work of earlier runs and of other
/// shards without reading their rows.
/// </summary>
/// <param name="Nulls">For each column of the results, its nulls. Only the engine's columns are counted.</param>
/// <param name="Labels">For each column of the results, how often each of its labels occurs; likewise.</param>
/// <param name="EventsFired">For each event, whether it fired in any row.</param>
/// <param name="Examples">For each row status but <c>ok</c>, the first row that has it.</param>
internal sealed record Tally(long[] Nulls, long[][] Labels, bool[] EventsFired, ExampleRow?[] Examples)
{
    /// <summary>The rows of each status, which is the last column.</summary>
    public long[] Statuses() => Labels[^1];

    public static Tally Empty(Manifest manifest) => new(
        new long[manifest.Columns.Count],
        [.. manifest.Columns.Select(column => new long[CountedLabels(column)])],
        new bool[manifest.Events.Count],
        new ExampleRow?[CountedLabels(manifest.Columns[^1])]);

    public void Add(Tally other)
    {
        Add(Nulls, other.Nulls);
        for (int i = 0; i < Labels.Length; i++)
        {
            Add(Labels[i], other.Labels[i]);
        }

        AddEvents(other.EventsFired);
        for (int i = 0; i < Examples.Length; i++)
        {
            if (other.Examples[i] is { } example && example.Row < (Examples[i]?.Row ?? long.MaxValue))
            {
                Examples[i] = example;
            }
        }
    }

    public void AddEvents(bool[] fired)
    {
        for (int i = 0; i < EventsFired.Length; i++)
        {
            EventsFired[i] |= fired[i];
        }
    }

    private static int CountedLabels(ResultColumn column) =>
        column.Role == ColumnRole.Scenario ? 0 : column.Labels?.Count ?? 0;

    private static void Add(long[] totals, long[] counts)
    {
        for (int i = 0; i < totals.Length; i++)
        {
            totals[i] += counts[i];
        }
    }
}

/// <summary>A row's number, and its scenario and swept values as <c>name = value</c>.</summary>
internal sealed record ExampleRow(long Row, string Parameters);
