using System.Security.Cryptography;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Storage;

/// <summary>A sweep file and its result folder in a scratch folder, with the commands that tests give them.</summary>
internal sealed class SweepFolder : IDisposable
{
    /// <summary>Exponential decay: 2 scenarios x 50 rates, so 100 rows, each with 5 series points.</summary>
    public const string Decay = """
        title = "Decay"
        [parameters]
        k = 1
        x0 = 1
        [initial]
        x = "x0"
        [derivatives]
        x = "-k * x"
        [time]
        end = 2
        step = 0.01
        [scenarios]
        low = { x0 = 1 }
        high = { x0 = 10 }
        [grid]
        k = { from = 0, to = 0.98, count = 50 }
        [outputs]
        left = "final(x)"
        halved = "final(x) < x0 / 2"
        life = "1 / k"
        [series]
        every = 0.5
        columns = ["x"]
        """;

    public SweepFolder(string text = Decay) => Write(text);

    public ScratchFolder Scratch { get; } = new();

    public string File => Scratch.PathOf("sweep.toml");

    public string Out => Scratch.PathOf("out");

    public string Results => $"'{Out}/results/*.parquet'";

    public string Series => $"'{Out}/series/*.parquet'";

    /// <summary>The first row of a DuckDB query, with null for SQL's null.</summary>
    public static object?[] Query(string sql)
    {
        List<object?[]> rows = Sql.Rows(sql);
        Assert.True(rows.Count > 0, $"No row from: {sql}");
        return rows[0];
    }

    public void Write(string text) => Scratch.Write("sweep.toml", text);

    public string PathOf(string relativePath) => Path.Combine(Out, relativePath);

    public string PartPath(int part, string table = "results") => PathOf($"{table}/part-{part:D6}.parquet");

    /// <summary>The program and its arguments, for running the sweep in a process of its own.</summary>
    public string[] CommandLine =>
    [
        Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
        Path.Combine(AppContext.BaseDirectory, "hpcsweep.dll"),
        "run", File, "--out", Out, "--quiet", "--no-plots",
    ];

    public CommandRun Run(params string[] options) =>
        CommandRun.Of(["run", File, "--out", Out, "--no-plots", .. options]);

    /// <summary>Runs the decay sweep to the end, in ten parts.</summary>
    public CommandRun RunInParts(params string[] options) => Run(["--part-rows", "10", .. options]).Expect(0);

    /// <summary>Every file in the result folder with the hash of its bytes.</summary>
    public string[] Contents() =>
    [
        .. from path in Directory.EnumerateFiles(Out, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
           let hash = Convert.ToHexString(SHA256.HashData(System.IO.File.ReadAllBytes(path)))
           select $"{Path.GetRelativePath(Out, path)} {hash}",
    ];

    public void Dispose() => Scratch.Dispose();
}
