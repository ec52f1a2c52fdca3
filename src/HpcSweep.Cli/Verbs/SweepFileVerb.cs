using HpcSweep.Cli.Arguments;
using HpcSweep.Cli.Output;

namespace HpcSweep.Cli.Verbs;

/// <summary>What the verbs that read a sweep file share.</summary>
internal abstract class SweepFileVerb : IVerb
{
    [Value(0, "FILE", "The sweep file.", required: true)]
    public string File { get; set; } = "";

    [Option("set", "Change a parameter, or a key such as time.step. Repeatable.", value: "NAME=VALUE")]
    public IEnumerable<string> Overrides { get; set; } = [];

    [Option("threads", "Threads to use. Default: SLURM_CPUS_PER_TASK, or one a core.", value: "N")]
    public int? Threads { get; set; }

    [Option("lanes", "Sets in a SIMD vector. Default: the most that the CPU has.", value: "1|2|4|8")]
    public int? Lanes { get; set; }

    public abstract IEnumerable<string> Examples { get; }

    protected string DefaultFolder => Path.Combine("out", Path.GetFileNameWithoutExtension(File));

    public abstract int Execute(Terminal terminal, CancellationToken cancellation);
}
