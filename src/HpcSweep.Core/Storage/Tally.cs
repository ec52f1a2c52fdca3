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
    /// <summary>Starts the name of a count of the rows that a method integrated.</summary>
    public const string MethodPrefix = "method:";

    /// <summary>Starts the name of a count of the rows computed with some numerics, from the parts' stamps.</summary>
    public const string NumericsPrefix = "numerics:";

    public const int MaxFindings = 32;

    /// <summary>Counts of rows by name. Like the next three, it is absent from the parts of release 1.0.0.</summary>
    public SortedDictionary<string, long> Counts { get; set; } = new(StringComparer.Ordinal);

    /// <summary>The engine's warnings about rows, by message.</summary>
    public SortedDictionary<string, CountedFinding> Findings { get; set; } = new(StringComparer.Ordinal);

    /// <summary>Whether there were more messages than <see cref="Findings"/> holds.</summary>
    public bool HasMoreFindings { get; set; }

    /// <summary>In one part's tally, a bit for each row and message, so that copied rows keep theirs.</summary>
    public SortedDictionary<string, byte[]> RowsOfFindings { get; set; } = new(StringComparer.Ordinal);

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

        foreach ((string name, long rows) in other.Counts)
        {
            Count(name, rows);
        }

        HasMoreFindings |= other.HasMoreFindings;
        foreach ((string message, CountedFinding finding) in other.Findings)
        {
            AddFinding(message, finding);
        }
    }

    public void Count(string name, long rows)
    {
        if (rows > 0)
        {
            Counts[name] = Counts.GetValueOrDefault(name) + rows;
        }
    }

    /// <summary>The counts whose names have this prefix, under the rest of their names.</summary>
    public IReadOnlyList<(string Name, long Rows)> CountsOf(string prefix) =>
    [
        .. from count in Counts
           where count.Key.StartsWith(prefix, StringComparison.Ordinal)
           select (count.Key[prefix.Length..], count.Value),
    ];

    /// <summary>The numerics that computed these rows.</summary>
    public IReadOnlyList<string> Numerics() => [.. CountsOf(NumericsPrefix).Select(count => count.Name)];

    public void AddFinding(string message, CountedFinding finding)
    {
        Findings[message] = Findings.TryGetValue(message, out CountedFinding? known) ? known.Plus(finding) : finding;

        // Keeping those that sort first gives the same messages, with whole counts, in whatever order rows arrive.
        if (Findings.Count > MaxFindings)
        {
            RowsOfFindings.Remove(Findings.Keys.Last());
            Findings.Remove(Findings.Keys.Last());
            HasMoreFindings = true;
        }
    }

    /// <summary>Notes that a row, counted from the part's first, drew a message, unless that is not kept.</summary>
    public void MarkFinding(string message, long row, long partRows)
    {
        if (Findings.ContainsKey(message))
        {
            if (!RowsOfFindings.TryGetValue(message, out byte[]? bits))
            {
                RowsOfFindings[message] = bits = new byte[(partRows + 7) / 8];
            }

            bits[row / 8] |= (byte)(1 << (int)(row % 8));
        }
    }

    /// <summary>The messages that a row drew. It is counted from the part's first.</summary>
    public IEnumerable<string> FindingsOf(long row) =>
        from finding in RowsOfFindings
        where (finding.Value[row / 8] & (1 << (int)(row % 8))) != 0
        select finding.Key;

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
internal sealed record ExampleRow(long Row, string Parameters)
{
    public override string ToString() => Parameters.Length > 0 ? $"row {Row} ({Parameters})" : $"row {Row}";
}

/// <summary>How many rows drew one of the engine's warnings, the first of them, and the hint for that one.</summary>
internal sealed record CountedFinding(long Rows, ExampleRow First, string? Hint)
{
    public CountedFinding Plus(CountedFinding other) =>
        (other.First.Row < First.Row ? other : this) with { Rows = Rows + other.Rows };
}
