using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>A share of the parts. They are dealt out like cards, so a costly stretch of rows is shared too.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <summary>The numbers, rising, of the shards that own any of these parts.</summary>
    public static IEnumerable<int> OwnersOf(IEnumerable<Part> parts, int count) =>
        parts.Select(part => IndexOf(part.Index, count)).Distinct().Order();

    public bool Owns(int part) => IndexOf(part, Count) == Index;

    private static int IndexOf(int part, int count) => part % count;
}
