using System.Runtime.InteropServices;

namespace HpcSweep.Compiler;

/// <summary>Hands out a routine's scratch slots, the lowest first so that few are in the cache.</summary>
internal sealed class ScratchSpace
{
    private readonly List<bool> isTaken = [];
    private int takenBelow;

    /// <summary>How many slots have ever been needed at once.</summary>
    public int Size => isTaken.Count;

    /// <summary>The first of some slots that lie side by side.</summary>
    public int Take(int count)
    {
        ReadOnlySpan<bool> free = count == 1 ? [false] : new bool[count].AsSpan();
        int gap = CollectionsMarshal.AsSpan(isTaken)[takenBelow..].IndexOf(free);
        int first = gap < 0 ? isTaken.LastIndexOf(true) + 1 : takenBelow + gap;
        CollectionsMarshal.SetCount(isTaken, Math.Max(Size, first + count));
        CollectionsMarshal.AsSpan(isTaken).Slice(first, count).Fill(true);
        takenBelow = count == 1 ? first + 1 : takenBelow;
        return first;
    }

    public void Free(int slot)
    {
        isTaken[slot] = false;
        takenBelow = Math.Min(takenBelow, slot);
    }
}
