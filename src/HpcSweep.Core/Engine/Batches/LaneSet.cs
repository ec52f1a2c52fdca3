using System.Numerics;
using System.Runtime.CompilerServices;

namespace HpcSweep.Engine;

/// <summary>Lets <c>foreach</c> visit the lanes whose bits are set.</summary>
internal struct LaneSet(int bits)
{
    private int remaining = bits;

    public int Current { get; private set; }

    public readonly LaneSet GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        if (remaining == 0)
        {
            return false;
        }

        Current = BitOperations.TrailingZeroCount(remaining);
        remaining &= remaining - 1;
        return true;
    }
}
