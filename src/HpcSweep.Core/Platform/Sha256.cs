using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using static System.Numerics.BitOperations;

namespace HpcSweep.Platform;

/// <summary>
/// SHA-256, as FIPS 180-4 defines it, in lower-case hexadecimal. .NET's own loads OpenSSL, and ends the process on a
/// node that has none.
/// </summary>
internal static class Sha256
{
    private const int BlockLength = 64;
    private const int ChunkLength = 1 << 16;

    private static readonly uint[] InitialState = FractionsOfPrimes(8, Math.Sqrt);
    private static readonly uint[] RoundConstants = FractionsOfPrimes(64, Math.Cbrt);

    public static string Of(byte[] content) => Of(new MemoryStream(content));

    public static string Of(Stream content)
    {
        uint[] state = [.. InitialState];
        var chunk = new byte[ChunkLength + BlockLength];
        long total = 0;
        int count;
        while ((count = content.ReadAtLeast(chunk.AsSpan(0, ChunkLength), ChunkLength, false)) == ChunkLength)
        {
            Compress(state, chunk.AsSpan(0, count));
            total += count;
        }

        // The message ends with a set bit, zeros, and its length in bits, which together fill the last block.
        Span<byte> last = chunk.AsSpan(0, (count + sizeof(long) + BlockLength) / BlockLength * BlockLength);
        last[count..].Clear();
        last[count] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(last[^sizeof(long)..], (total + count) * 8);
        Compress(state, last);
        return string.Concat(Array.ConvertAll(state, word => $"{word:x8}"));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Compress(uint[] state, ReadOnlySpan<byte> blocks)
    {
        Span<uint> words = stackalloc uint[64];
        for (; !blocks.IsEmpty; blocks = blocks[BlockLength..])
        {
            for (int i = 0; i < 16; i++)
            {
                words[i] = BinaryPrimitives.ReadUInt32BigEndian(blocks[(4 * i)..]);
            }

            for (int i = 16; i < 64; i++)
            {
                (uint far, uint near) = (words[i - 15], words[i - 2]);
                words[i] = words[i - 16] + words[i - 7]
                    + (RotateRight(far, 7) ^ RotateRight(far, 18) ^ (far >> 3))
                    + (RotateRight(near, 17) ^ RotateRight(near, 19) ^ (near >> 10));
            }

            (uint a, uint b, uint c, uint d) = (state[0], state[1], state[2], state[3]);
            (uint e, uint f, uint g, uint h) = (state[4], state[5], state[6], state[7]);
            for (int i = 0; i < 64; i++)
            {
                uint choice = (e & f) ^ (~e & g);
                uint majority = (a & b) ^ (a & c) ^ (b & c);
                uint first = h + RoundConstants[i] + words[i] + choice
                    + (RotateRight(e, 6) ^ RotateRight(e, 11) ^ RotateRight(e, 25));
                uint second = majority + (RotateRight(a, 2) ^ RotateRight(a, 13) ^ RotateRight(a, 22));
                (h, g, f, e, d, c, b, a) = (g, f, e, d + first, c, b, a, first + second);
            }

            ReadOnlySpan<uint> outcome = [a, b, c, d, e, f, g, h];
            for (int i = 0; i < outcome.Length; i++)
            {
                state[i] += outcome[i];
            }
        }
    }

    // The standard's constants: the first 32 bits after the point, in the roots of the first primes.
    private static uint[] FractionsOfPrimes(int count, Func<double, double> root)
    {
        List<int> primes = [];
        for (int number = 2; primes.Count < count; number++)
        {
            if (primes.TrueForAll(prime => number % prime != 0))
            {
                primes.Add(number);
            }
        }

        return [.. primes.Select(prime => (uint)Math.ScaleB(root(prime) % 1, 32))];
    }
}
