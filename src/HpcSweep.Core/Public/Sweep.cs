using HpcSweep.Analysis;
using HpcSweep.Definition;
using HpcSweep.Designs;
using HpcSweep.Engine;
using HpcSweep.Execution;
using HpcSweep.Storage;

namespace HpcSweep;

/// <summary>A model and the parameter sets to run it for, read from a sweep file and checked.</summary>
/// <example>
/// <code>
/// using Sweep sweep = Sweep.Load("sir.toml", "R0=3");
/// double[] peaks = sweep.Run().Rows.GetNumbers("peak");
/// </code>
/// </example>
public sealed class Sweep : IDisposable
{
    private readonly Design design;

    internal Sweep(SweepDefinition definition)
    {
        design = Design.Create(definition);
        definition = design.WithRemarks(definition);
        Definition = definition with
        {
            Diagnostics = [.. definition.Diagnostics, .. Sensitivity.WarnIfTooLarge(design)],
        };
    }

    /// <summary>The file's <c>title</c>, if it has one.</summary>
    public string? Title => Definition.Title;

    /// <summary>How many rows of results it gives.</summary>
    public long RowCount => design.RowCount;

    /// <summary>The warnings and notes from reading it.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => Definition.Diagnostics;

    internal SweepDefinition Definition { get; }

    /// <summary>Reads a sweep file, with the files that it extends and its data files.</summary>
    /// <param name="path">The TOML file.</param>
    /// <param name="overrides">Settings of the form <c>NAME=VALUE</c>, as <c>hpcsweep run --set</c> takes them.</param>
    /// <exception cref="SweepException">A file or an override has mistakes.</exception>
    public static Sweep Load(string path, params IEnumerable<string> overrides) =>
        new(SweepLoader.Load(path, [.. overrides]));

    /// <summary>Reads a sweep from text. Paths in it are relative to the current folder.</summary>
    /// <param name="text">What a sweep file would hold.</param>
    /// <param name="overrides">Settings of the form <c>NAME=VALUE</c>, as <c>hpcsweep run --set</c> takes them.</param>
    /// <exception cref="SweepException">The text, a file that it names or an override has mistakes.</exception>
    public static Sweep Parse(string text, params IEnumerable<string> overrides) =>
        new(SweepLoader.Parse(text, "sweep", Environment.CurrentDirectory, [.. overrides]));

    /// <summary>Runs every row, and gives the results in memory. It writes no results to disk.</summary>
    /// <param name="options">How to run it; null for the defaults.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="SweepException">An option, or the times or step of a row, make no sense.</exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public SweepResults Run(RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        SweepJob job = Compile(options, cancellation);
        using var memory = new MemorySink(job);
        RunSummary summary = new SweepRunner(job, options, cancellation).RunInto(memory);
        return new SweepResults(memory.Tables, summary.Warnings);
    }

    /// <summary>
    /// Runs the sweep into a folder of Parquet files, or goes on with it if the folder holds part of it.
    /// Whatever stops the run, the finished parts are kept.
    /// </summary>
    /// <param name="folder">The result folder, which is created if need be.</param>
    /// <param name="options">How to run it; null for the defaults.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <exception cref="SweepException">
    /// The folder holds another sweep, or an option or the times or step of a row make no sense.
    /// </exception>
    /// <exception cref="IOException">Writing failed, as it does when the disk is full.</exception>
    /// <exception cref="UnauthorizedAccessException">Something in the folder may not be read or deleted.</exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public RunSummary RunInto(string folder, RunOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        options ??= new RunOptions();
        var target = new ResultFolder(folder);
        options.Validate();
        var job = new Lazy<SweepJob>(() => Compile(options, cancellation));
        RunSummary summary = new FinishedFolder(target, Definition, job).TryRun(RowCount, options, cancellation)
            ?? new SweepRunner(job.Value, options, cancellation) { Inputs = Definition.SourceFiles }.RunInto(target);
        Sensitivity.Repair(target, summary.Manifest, cancellation);
        return summary;
    }

    /// <summary>Releases what was read from the file of a <c>[table]</c>.</summary>
    public void Dispose() => design.Dispose();

    internal SweepJob Compile(RunOptions options, CancellationToken cancellation)
    {
        options.Validate();
        int lanes = options.Lanes ?? SweepEngine.BestLanes(Definition, design.RowCount);
        ISweepEngine engine = SweepEngine.Compile(Definition, design.SweptNames, lanes, runs: design.Runs);
        engine.WarnAtOnce(options.OnWarning);
        return new SweepJob(Definition, design, engine, Numerics.Fingerprint, cancellation);
    }
}
