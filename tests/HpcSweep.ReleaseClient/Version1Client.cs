namespace HpcSweep.ReleaseClient;

/// <summary>
/// A program written against release 1.0.0, which uses every public member of it and sees no internal one.
/// Never edit it: it stands for the programs that users keep.
/// </summary>
public static class Version1Client
{
    private const string Mistaken = "[outputs]\ny = \"2 * unknown\"";

    /// <summary>Runs a sweep that has the output <c>left</c> and a series, and says what it saw.</summary>
    public static Dictionary<string, object?> Use(string file, string folder)
    {
        var seen = new Dictionary<string, object?>();
        using Sweep sweep = Sweep.Load(path: file, overrides: "time.end=3");
        seen["title"] = sweep.Title;
        seen["rows"] = sweep.RowCount;
        seen["serious diagnostics"] = sweep.Diagnostics.Count(each => each.Severity is not Severity.Note);

        SweepResults inMemory = sweep.Run(options: null, cancellation: CancellationToken.None);
        ResultTable rows = inMemory.Rows;
        seen["columns"] = string.Join(' ', rows.ColumnNames);
        seen["left"] = rows.GetNumbers(column: "left");
        seen["statuses"] = rows.GetTexts(column: "status");
        seen["points"] = inMemory.Series?.RowCount;
        seen["warnings"] = inMemory.Warnings.Count(each => each.Severity == Severity.Warning);

        UseFolder(sweep, folder, seen);
        UseMistake(seen);
        return seen;
    }

    private static void UseFolder(Sweep sweep, string folder, Dictionary<string, object?> seen)
    {
        var listener = new Listener();
        var options = new RunOptions
        {
            Threads = 2,
            Lanes = 2,
            Overwrite = true,
            PartRows = 3,
            ShardIndex = 0,
            ShardCount = 1,
            Progress = listener,
        };
        seen["options"] = (options.Threads, options.Lanes, options.Overwrite, options.PartRows);
        seen["shard"] = (options.ShardIndex, options.ShardCount, options.Progress is Listener);

        RunSummary summary = sweep.RunInto(folder: folder, options: options, cancellation: CancellationToken.None);
        seen["summary"] = (summary.RowCount, summary.RowsComputed, summary.Warnings.Count);
        seen["progress"] = (listener.Last!.RowsDone, listener.Last.RowCount);
        seen["stored"] = SweepResults.Read(folder: folder).Rows.GetNumbers("left");
    }

    private static void UseMistake(Dictionary<string, object?> seen)
    {
        try
        {
            Sweep.Parse(text: Mistaken, overrides: []).Dispose();
        }
        catch (SweepException refusal)
        {
            Diagnostic first = refusal.Diagnostics[0];
            seen["place"] = (first.Severity == Severity.Error, first.File, first.Line, first.Column);
            seen["is printed whole"] = first.ToString().Contains(first.Message, StringComparison.Ordinal)
                && first.ToString().Contains(first.Hint ?? "", StringComparison.Ordinal);
        }
    }

    private sealed class Listener : IProgress<SweepProgress>
    {
        public SweepProgress? Last { get; private set; }

        public void Report(SweepProgress value) => Last = value;
    }
}
