using HpcSweep.Tests.Storage;

namespace HpcSweep.Tests;

/// <summary>The public API, as a C# caller uses it.</summary>
public sealed class LibraryTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void A_sweep_from_text_runs_into_memory_as_columns()
    {
        using Sweep sweep = Sweep.Parse(SweepFolder.Decay, "time.end=1");

        SweepResults results = sweep.Run(cancellation: Cancellation);

        Assert.Equal(("Decay", 100), (sweep.Title, sweep.RowCount));
        Assert.Equal(["row", "scenario", "k", "left", "halved", "life", "status"], results.Rows.ColumnNames);
        Assert.Equal("high", results.Rows.GetTexts("scenario")[75]);
        Assert.Equal(10 * Math.Exp(-0.5), results.Rows.GetNumbers("left")[75], 1e-9);
        Assert.Equal(double.NaN, results.Rows.GetNumbers("life")[0]);
        Assert.Null(results.Rows.GetTexts("life")[0]);
        Assert.Equal([0, 0.5, 1, 0], results.Series!.GetNumbers("t")[..4]);
        Assert.Empty(results.Warnings);
        Assert.Contains("'left'", Assert.Throws<ArgumentException>(() => results.Rows.GetNumbers("Left")).Message);
        Assert.Throws<ArgumentException>(() => results.Rows.GetNumbers("status"));
    }

    [Fact]
    public void A_cancelled_run_resumes_with_progress_and_equals_a_run_into_memory()
    {
        using var folder = new SweepFolder();
        using Sweep sweep = Sweep.Load(folder.File);
        sweep.RunInto(folder.Out, new RunOptions { PartRows = 10, ShardCount = 2 }, Cancellation);

        using var stop = new CancellationTokenSource();
        var stopping = new RunOptions { Progress = new Listener(_ => stop.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(() => sweep.RunInto(folder.Out, stopping, stop.Token));
        Assert.ThrowsAny<IOException>(() => SweepResults.Read(folder.Out));

        List<long> reports = [];
        var listening = new RunOptions { Progress = new Listener(progress => reports.Add(progress.RowsDone)) };
        RunSummary summary = sweep.RunInto(folder.Out, listening, Cancellation);

        Assert.Equal((100, 50), (summary.RowCount, summary.RowsComputed));
        Assert.Equal((50, 100), (reports[0], reports[^1]));
        SweepResults stored = SweepResults.Read(folder.Out);
        SweepResults fresh = sweep.Run(cancellation: Cancellation);
        Assert.All(fresh.Rows.ColumnNames, name => Assert.Equal(fresh.Rows.GetTexts(name), stored.Rows.GetTexts(name)));
        Assert.Equal(fresh.Series!.GetNumbers("x"), stored.Series!.GetNumbers("x"));
    }

    [Fact]
    public void A_mistake_is_a_diagnostic_with_a_place_and_a_hint()
    {
        var thrown = Assert.Throws<SweepException>(() => Sweep.Parse("[parameters]\nbeta = 1\n[outputs]\nb = 'betta'"));

        Diagnostic mistake = Assert.Single(thrown.Diagnostics);
        Assert.Equal((Severity.Error, 4, 6), (mistake.Severity, mistake.Line, mistake.Column));
        Assert.Contains("'beta'", mistake.Hint);
    }

    private sealed class Listener(Action<SweepProgress> listen) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value) => listen(value);
    }
}
