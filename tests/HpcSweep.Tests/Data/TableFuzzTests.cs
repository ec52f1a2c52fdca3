using System.Text;
using HpcSweep.Data;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Data;

/// <summary>Damages good files at random. Set HPCSWEEP_FUZZ_ROUNDS for a longer run.</summary>
public sealed class TableFuzzTests
{
    private static readonly int Rounds =
        int.TryParse(Environment.GetEnvironmentVariable("HPCSWEEP_FUZZ_ROUNDS"), out int rounds) ? rounds : 400;

    private static readonly byte[][] Insertions =
    [
        .. new[] { "\"", "\"\"", ",", ";", "\t", " ", "\n", "\r", "#", ".", "-", "e", "\0", "R0", "1e999", "\uFEFF" }
            .Select(Encoding.UTF8.GetBytes),
    ];

    [Fact]
    public void Damaged_text_gives_a_result_or_a_message() => Fuzz(
        "id,R0,gamma\n\"a, \"\"b\"\"\nc\",2.5,0.125\n007,3,1e-3\n"u8.ToArray(),
        "Draws;;\r\n\r\n;R0;gamma\r\n1;2,5;1,125\r\n2;3;0,5\r\n"u8.ToArray(),
        "# model = sir\nlp__,R0\n# 1, 1\n-7.1,2.5\n# done\n"u8.ToArray(),
        "# R0 gamma\n1.0 2.0\n3.0 4.0\n"u8.ToArray(),
        [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("\"R0\"\t\"old\"\n\"a\"\t1\t2\n\"b\"\t3\t4\n")]);

    [Fact]
    public void Damaged_Parquet_gives_a_result_or_a_message()
    {
        const string Query = """
            SELECT i / 4 AS R0, (i / 8)::DECIMAL(9, 3) AS gamma, if(i % 2 = 0, NULL, 'a') AS id, i > 3 AS kept,
                DATE '2020-03-01' + i::INTEGER AS "day"
            FROM range(20) t(i)
            """;
        using var folder = new ScratchFolder();
        ParquetTableTests.Write(folder.PathOf("plain"), Query, ", COMPRESSION uncompressed");
        ParquetTableTests.Write(folder.PathOf("packed"), Query, ", PARQUET_VERSION v2");

        Fuzz(File.ReadAllBytes(folder.PathOf("plain")), File.ReadAllBytes(folder.PathOf("packed")));
    }

    private static void Fuzz(params byte[][] originals)
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("damaged");
        int accepted = 0;
        for (int seed = 0; seed < Rounds; seed++)
        {
            File.WriteAllBytes(path, Mutate(originals[seed % originals.Length], new Random(seed)));
            accepted += IsAccepted(() => TableFile.Read(path), path, seed) ? 1 : 0;
            IsAccepted(() => DataFile.ReadCells(new(path)), path, seed);
        }

        Assert.InRange(accepted, Rounds / 50, Rounds - (Rounds / 50));
    }

    private static bool IsAccepted(Action read, string path, int seed)
    {
        Exception? error = Record.Exception(read);
        Assert.True(error is null or SweepException, $"Seed {seed}: {error}");
        foreach (Diagnostic diagnostic in (error as SweepException)?.Diagnostics ?? [])
        {
            bool isPlaced = diagnostic is { Line: >= 1, Column: >= 1 } || diagnostic.Message.Contains(path);
            Assert.True(isPlaced, $"Seed {seed}: {diagnostic}");
        }

        return error is null;
    }

    private static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(bytes.Count);
            int length = Math.Min(random.Next(1, 9), bytes.Count - at);
            switch (random.Next(6))
            {
                case 0:
                    bytes.RemoveRange(at, length);
                    break;
                case 1:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 2 or 3:
                    bytes.InsertRange(at, Insertions[random.Next(Insertions.Length)]);
                    break;
                default:
                    bytes[at] = (byte)random.Next(256);
                    break;
            }
        }

        return [.. bytes];
    }
}
