using HpcSweep.Platform;

namespace HpcSweep;

/// <summary>How to run a sweep. None of these options changes a number in the results.</summary>
public sealed class RunOptions
{
    /// <summary>How many threads compute rows: by default <c>SLURM_CPUS_PER_TASK</c>, or else one a core.</summary>
    public int Threads { get; init; } = Workers.DefaultCount;

    /// <summary>The sets in one SIMD vector: 1, 2, 4 or 8. By default, the most that the processor has.</summary>
    public int? Lanes { get; init; }

    /// <summary>Whether to delete the results that are in the folder, rather than go on with them.</summary>
    public bool Overwrite { get; init; }

    /// <summary>
    /// Whether to finish a folder that was begun by another version or maths library, whose numbers could differ.
    /// </summary>
    public bool MixedNumerics { get; init; }

    /// <summary>
    /// A result folder of the same model. Its rows for the same parameter values are copied, not computed.
    /// </summary>
    public string? Reuse { get; init; }

    /// <summary>The rows in each file of a new folder. By default they are chosen from what a row costs.</summary>
    public long? PartRows { get; init; }

    /// <summary>Which share of a folder's parts to compute, from 0 to one less than <see cref="ShardCount"/>.</summary>
    public int ShardIndex { get; init; }

    /// <summary>Into how many shares a folder's parts are divided, for separate processes to compute.</summary>
    public int ShardCount { get; init; } = 1;

    /// <summary>Is told at the start, at the end, and up to ten times a second between, from any thread.</summary>
    public IProgress<SweepProgress>? Progress { get; init; }

    /// <summary>Is told each warning at once, so that nobody learns of a bad step next morning.</summary>
    internal Action<Diagnostic>? OnWarning { get; init; }

    internal void Validate()
    {
        const int MaxThreads = 4096;
        string? fault = this switch
        {
            { Threads: < 1 or > MaxThreads } => $"the threads must number from 1 to {MaxThreads}, not {Threads}",
            { Lanes: not (null or 1 or 2 or 4 or 8) } => $"the lanes must be 1, 2, 4 or 8, not {Lanes}",
            { PartRows: < 1 } => $"a part needs at least 1 row, not {PartRows}",
            { ShardCount: < 1 } => $"there must be at least 1 shard, not {ShardCount}",
            _ when ShardIndex < 0 || ShardIndex >= ShardCount =>
                $"there is no shard {ShardIndex} of {ShardCount}: they are numbered from 0 to {ShardCount - 1}",
            { Overwrite: true, ShardCount: > 1 } =>
                "a shard cannot overwrite, since it would delete the work of the others; delete the folder first",
            _ => null,
        };
        if (fault is not null)
        {
            throw new SweepException(Diagnostic.Error(fault));
        }
    }
}
