using HpcSweep.Storage;
using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Execution;

public sealed class ResumeTests : IDisposable
{
    private readonly SweepFolder sweep = new();

    public void Dispose() => sweep.Dispose();

    [Fact]
    public void Missing_cut_altered_and_misplaced_parts_are_made_again_and_the_rest_are_untouched()
    {
        sweep.RunInParts();
        string[] expected = sweep.Contents();
        DateTime longAgo = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(sweep.PartPath(0), longAgo);

        File.Delete(sweep.PartPath(1));
        File.Delete(sweep.PartPath(2, "series"));
        File.WriteAllBytes(sweep.PartPath(3), File.ReadAllBytes(sweep.PartPath(3))[..^20]);
        File.WriteAllBytes(sweep.PartPath(4), []);
        FlipBit(sweep.PartPath(5, "series"), 200);
        File.Copy(sweep.PartPath(0), sweep.PartPath(6), overwrite: true);
        File.Copy(sweep.PartPath(7, "series"), sweep.PartPath(7), overwrite: true);
        File.WriteAllText(sweep.PathOf($"results/.part-000001.parquet.{Guid.NewGuid():N}.tmp"), "left by a kill");
        CommandRun resumed = sweep.Run().Expect(0, "5 of the parts");

        Assert.Contains("30 more kept", resumed.Out);
        Assert.Equal(expected, sweep.Contents());
        Assert.Equal(longAgo, File.GetLastWriteTimeUtc(sweep.PartPath(0)));
    }

    [Fact]
    public void A_change_to_any_byte_of_a_part_is_noticed()
    {
        sweep.RunInParts();
        byte[] bytes = File.ReadAllBytes(sweep.PartPath(0));
        Assert.True(Checksum.Holds(new MemoryStream(bytes)));

        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] ^= 4;
            Assert.False(Checksum.Holds(new MemoryStream(bytes)), $"byte {i}");
            bytes[i] ^= 4;
        }
    }

    [Fact]
    public void Shards_that_start_together_or_twice_and_resume_with_another_count_equal_one_run()
    {
        sweep.RunInParts();
        string[] expected = sweep.Contents();
        Directory.Delete(sweep.Out, recursive: true);

        Parallel.ForEach((string[])["0/4", "0/4", "1/4", "1/4", "3/4"], shard => sweep.RunInParts("--shard", shard));
        string status = CommandRun.Of("status", sweep.Out, "--json", "--shards", "3").Expect(1).Out;
        Assert.Contains("\"missing_parts\":[2,6]", status);
        Assert.Contains("\"incomplete_shards\":[0,2]", status);
        sweep.Run("--shard", "0/3").Expect(0);
        sweep.Run("--shard", "2/3").Expect(0);

        Assert.Equal(expected, sweep.Contents());
    }

    [Fact]
    public void A_shard_with_no_part_is_done()
    {
        Assert.Contains("only 10 parts", sweep.RunInParts("--shard", "11/12").Out);
        Assert.Empty(Directory.GetFiles(sweep.PathOf("results")));
    }

    [Fact]
    public void A_folder_keeps_its_part_size()
    {
        sweep.RunInParts("--shard", "0/2");

        sweep.Run("--part-rows", "7").Expect(0, "parts of 10 rows");

        Assert.Equal([100L, 100L], SweepFolder.Query($"SELECT count(*), count(DISTINCT row) FROM {sweep.Results}"));
    }

    [Fact]
    public void A_part_that_cannot_be_written_fails_the_run_and_loses_nothing()
    {
        Directory.CreateDirectory(sweep.PartPath(4));

        sweep.Run("--part-rows", "10", "--threads", "1").Expect(1, "part-000004", "run the same command again");

        Assert.InRange(StoredResults.Open(sweep.Out, TestContext.Current.CancellationToken).Survey.RowsDone, 40, 50);
        Assert.Empty(Directory.GetFiles(sweep.Out, "*.tmp", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_folder_that_cannot_be_made_is_named_with_the_cause()
    {
        CommandRun.Of("run", sweep.File, "--out", Path.Combine(sweep.File, "out"))
            .Expect(1, "sweep.toml is a file", "--out chooses another folder");
    }

    [Fact]
    public void A_damaged_manifest_can_be_deleted_with_no_loss()
    {
        sweep.RunInParts();
        string manifest = sweep.PathOf("manifest.json");
        File.WriteAllText(manifest, File.ReadAllText(manifest)[..300]);
        sweep.Run().Expect(2, "is damaged", "delete that file");

        File.Delete(manifest);

        Assert.Contains("100 rows done already", sweep.RunInParts().Out);
    }

    private static void FlipBit(string path, int position)
    {
        byte[] bytes = File.ReadAllBytes(path);
        bytes[position] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}
