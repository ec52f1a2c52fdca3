using System.Text.Json;

namespace HpcSweep.Storage;

/// <summary>Makes a folder the home of a sweep, or finds that it is already, or refuses it.</summary>
internal static class FolderClaim
{
    private const string Remedy = "choose another folder with --out, or replace these results with --overwrite";
    private const int MaxDifferences = 8;
    private const int MaxTextLength = 100;

    /// <summary>The manifest that governs the folder. If it had one, its parts keep their bounds.</summary>
    /// <exception cref="SweepException">The folder holds something else.</exception>
    public static Manifest Claim(ResultFolder folder, Manifest wanted)
    {
        Create(folder.Root);
        Manifest fresh = AdoptOrphanedParts(folder, wanted);
        if (!folder.ManifestFile.Exists && folder.ManifestFile.TryCreate(fresh))
        {
            return fresh;
        }

        Manifest stored = folder.ManifestFile.Read();
        RefuseOtherSweep(folder, stored, wanted);
        return stored;
    }

    /// <summary>Readies a claimed folder for a run, and gives the manifest as it then stands.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="stored">Its manifest.</param>
    /// <param name="wanted">The manifest that this run would give a new folder.</param>
    /// <param name="addsParts">Whether the run has anything to compute. If not, its numerics do not matter.</param>
    /// <param name="mayMix">Whether the user accepts parts of different numerics.</param>
    /// <exception cref="SweepException">The run's parts would not go with the others.</exception>
    public static Manifest Join(ResultFolder folder, Manifest stored, Manifest wanted, bool addsParts, bool mayMix)
    {
        string builds = $"\nthere: hpcsweep {stored.Version}, numerics {stored.Numerics}"
            + $"\nhere:  hpcsweep {wanted.Version}, numerics {wanted.Numerics}";
        if (addsParts && !stored.HasColumnsOf(wanted))
        {
            throw new SweepException(Diagnostic.Error(
                $"{folder.Root} was begun by a build that writes other columns{builds}",
                hint: "finish it with that build, or choose another folder with --out"));
        }

        bool mixes = addsParts && stored.Numerics != wanted.Numerics;
        if (mixes && !mayMix)
        {
            throw new SweepException(Diagnostic.Error(
                $"{folder.Root} was begun by a build or on a system whose numbers could differ from this one's{builds}",
                hint: "add --mixed-numerics to keep its rows and compute the rest here, "
                    + "or finish it where it was begun"));
        }

        Manifest updated = stored with
        {
            Title = wanted.Title,
            Plots = wanted.Plots,
            MixedNumerics = stored.MixedNumerics || mixes,
        };
        if (ToJson(updated) != ToJson(stored))
        {
            folder.ManifestFile.Replace(updated);
        }

        foreach (TableKind table in updated.Tables())
        {
            Directory.CreateDirectory(folder.PathOf(table));
        }

        return updated;
    }

    /// <exception cref="SweepException">The stored manifest is that of another sweep.</exception>
    public static void RefuseOtherSweep(ResultFolder folder, Manifest stored, Manifest wanted)
    {
        if (stored.Hash != wanted.Hash || stored.Rows != wanted.Rows)
        {
            throw Refusal($"{folder.Root} holds another sweep{DescribeDifferences(stored.Sweep, wanted.Sweep)}");
        }
    }

    private static void Create(string folder)
    {
        for (string? path = folder; !string.IsNullOrEmpty(path); path = Path.GetDirectoryName(path))
        {
            if (File.Exists(path))
            {
                throw new IOException($"cannot create the folder {folder}: {path} is a file");
            }
        }

        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"cannot create the folder {folder}: {error.Message}", error);
        }
    }

    // Parts can outlive their manifest. They are listed first, since another shard writes its manifest first.
    private static Manifest AdoptOrphanedParts(ResultFolder folder, Manifest wanted)
    {
        (TableKind Table, int Index)[] files = [.. Enum.GetValues<TableKind>()
            .SelectMany(table => folder.ListParts(table).Order().Select(index => (table, index)))];
        if (files.Length == 0 || folder.ManifestFile.Exists)
        {
            return wanted;
        }

        Part[] parts = [.. wanted.Parts()];
        Manifest ofAnyNumerics = wanted with { MixedNumerics = true };
        List<string> numerics = [];
        foreach ((TableKind table, int index) in files)
        {
            string path = folder.PathOf(table, index);
            if (index >= parts.Length || PartStamp.Verify(path, ofAnyNumerics, table, parts[index]) is not Tally tally)
            {
                throw Refusal(
                    $"{folder.Root} has no manifest, and {path} is not a part of this sweep, or not of this size");
            }

            numerics.AddRange(tally.Numerics());
        }

        return wanted with { Numerics = numerics[0], MixedNumerics = numerics.Distinct().Count() > 1 };
    }

    private static string DescribeDifferences(
        IReadOnlyDictionary<string, string> there, IReadOnlyDictionary<string, string> here)
    {
        string[] keys = [.. there.Keys.Union(here.Keys)
            .Where(key => there.GetValueOrDefault(key) != here.GetValueOrDefault(key))];
        if (keys.Length == 0)
        {
            return ": its settings are in another order";
        }

        IEnumerable<string> lines = keys.Take(MaxDifferences).Select(
            key => DescribeDifference(key, there.GetValueOrDefault(key), here.GetValueOrDefault(key)));
        int unlisted = keys.Length - MaxDifferences;
        return string.Concat(lines) + (unlisted > 0 ? $"\nand {unlisted} more" : "");
    }

    private static string DescribeDifference(string key, string? there, string? here)
    {
        // Long texts are shown from just before the point where they part.
        int start = Math.Max(there.AsSpan().CommonPrefixLength(here) - (MaxTextLength / 2), 0);
        return $"\n{key}: {Excerpt(there, start)} there, {Excerpt(here, start)} here";
    }

    private static string Excerpt(string? text, int start)
    {
        if (text is null || text.Length <= MaxTextLength)
        {
            return text ?? "absent";
        }

        int end = Math.Min(start + MaxTextLength, text.Length);
        return (start > 0 ? "..." : "") + text[start..end] + (end < text.Length ? "..." : "");
    }

    private static string ToJson(Manifest manifest) => JsonSerializer.Serialize(manifest, JsonOut.Default.Manifest);

    private static SweepException Refusal(string message) => new(Diagnostic.Error(message, hint: Remedy));
}
