using System.Diagnostics;
using HpcSweep.Definition;
using Spectre.Console;

namespace HpcSweep.Cli.Output;

/// <summary>Shows how a run goes: a bar on a terminal, and a line now and then in a log.</summary>
internal sealed class ProgressDisplay : IProgress<SweepProgress>, IDisposable
{
    // A quick run shows nothing, and never pays for loading the library that draws the bar.
    private static readonly TimeSpan DelayBeforeBar = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan FirstLogInterval = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LongestLogInterval = TimeSpan.FromMinutes(2);

    private readonly Terminal terminal;
    private readonly ManualResetEventSlim finished = new();
    private readonly Stopwatch clock = new();
    private readonly Thread thread;
    private readonly Pace pace = new();
    private readonly string preparation;
    private readonly Stopwatch sinceStart = Stopwatch.StartNew();
    private SweepProgress? first;
    private volatile Standing? latest;
    private volatile Action<string> writeLine;

    /// <param name="terminal">Where to show it.</param>
    /// <param name="sweep">The sweep that is about to be compiled and probed; null while it is being read.</param>
    public ProgressDisplay(Terminal terminal, SweepDefinition? sweep)
    {
        preparation = sweep is null ? "reading the sweep" : $"preparing {Wording.Count(sweep.States.Count, "state")}";
        this.terminal = terminal;
        writeLine = terminal.Log;
        thread = new Thread(terminal.IsInteractive ? ShowBarIfSlow : LogLines) { IsBackground = true };
        thread.Start();
    }

    public void Report(SweepProgress value)
    {
        // The time that is left is judged by the rows alone.
        if (value.Stage is null)
        {
            clock.Start();
        }

        first ??= value;
        pace.Note(value.WorkDone - first.WorkDone, clock.Elapsed);
        latest = new Standing(value, pace.SecondsFor(value.RowCount - value.WorkDone));
    }

    /// <summary>Writes a warning without breaking the bar.</summary>
    public void Warn(Diagnostic warning) => writeLine(warning.ToString());

    public void Dispose()
    {
        finished.Set();
        thread.Join();
        finished.Dispose();
    }

    internal static string Describe(SweepProgress now, double? secondsLeft)
    {
        if (now.Stage is not null)
        {
            return $"{now.Stage}, {Wording.Count(now.SearchRuns, "run")}";
        }

        string runs =
            now.SumsUpRuns ? Wording.Count(now.SearchRuns, "run") : $"{Wording.Count(now.SearchRuns, "point")} tried";
        string done = $"{now.RowsDone:N0} of {Wording.Count(now.RowCount, "row")} "
            + $"({Math.Floor(100 * now.WorkDone / Math.Max(now.RowCount, 1))}%)"
            + (now.SearchRuns > 0 ? $", {runs}" : "");
        return secondsLeft is double seconds ? $"{done}, about {Wording.Duration(seconds)} left" : done;
    }

    private string Describe() => latest is { } now
        ? Describe(now.Progress, now.SecondsLeft)
        : $"{preparation}, {sinceStart.Elapsed.TotalSeconds:0} s so far";

    private void LogLines()
    {
        TimeSpan interval = FirstLogInterval;
        while (!finished.Wait(interval))
        {
            terminal.Log(Describe());
            interval = 2 * interval < LongestLogInterval ? 2 * interval : LongestLogInterval;
        }
    }

    private void ShowBarIfSlow()
    {
        if (finished.Wait(DelayBeforeBar))
        {
            return;
        }

        try
        {
            ShowBar();
        }
        catch (IOException)
        {
            // The terminal has gone, which is no reason to end the run.
        }

        writeLine = terminal.Log;
    }

    private void ShowBar()
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new ErrorScreen(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
        });
        console.Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(display =>
            {
                ProgressTask bar = display.AddTask(Describe(), maxValue: 1);
                writeLine = console.WriteLine;
                do
                {
                    bar.Value = latest?.Progress is { RowCount: > 0 } now ? now.WorkDone / now.RowCount : 0;
                    bar.Description = Describe();
                    display.Refresh();
                }
                while (!finished.Wait(RedrawInterval));
            });
    }

    private sealed record Standing(SweepProgress Progress, double? SecondsLeft);

    // Spectre.Console takes any writer but Console.Error itself for a file.
    private sealed class ErrorScreen(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.WindowWidth > 0 ? Console.WindowWidth : 80;

        public int Height => Console.WindowHeight > 0 ? Console.WindowHeight : 24;

        public void SetEncoding(System.Text.Encoding encoding)
        {
            // The writer's own encoding stands.
        }
    }
}
