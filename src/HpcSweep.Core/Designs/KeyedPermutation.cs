using System.Numerics;

namespace HpcSweep.Designs;

/// <summary>
/// A shuffle of 0 to count - 1 that needs no memory. Rounds of invertible arithmetic shuffle the numbers below the next
/// power of two, and are applied again until they land in range.
/// </summary>
internal sealed class KeyedPermutation(long count, ulong key)
{
    private const int Rounds = 6;

    // With fewer bits the rounds reach only some of the orders.
    private const int MinBits = 6;

    private readonly int bits = Math.Max(BitOperations.Log2((ulong)count - 1) + 1, MinBits);

    private readonly Round[] rounds =
    [
        .. Enumerable.Range(0, Rounds)
            .Select(i => new Round(Hashing.Combine(key, (ulong)i) | 1, Hashing.Combine(key, (ulong)(Rounds + i)))),
    ];

    public long At(long index)
    {
        ulong mask = (1UL << bits) - 1;
        ulong value = (ulong)index;
        do
        {
            foreach ((ulong factor, ulong offset) in rounds)
            {
                value = ((value * factor) + offset) & mask;
                value ^= value >> (bits / 2);
            }
        }
        while (value >= (ulong)count);

        return (long)value;
    }

    private sealed record Round(ulong Factor, ulong Offset);
}
