namespace HpcSweep.Compiler;

/// <summary>How a routine goes through a bundle, so that one vector's latency hides behind another's work.</summary>
/// <param name="Vectors">How many vectors do each job.</param>
/// <param name="Lockstep">
/// How many of them take short turns, and so share the registers. The next group comes when these are done, and the
/// processor overlaps the two as far as it can see. IL has all vectors in lockstep.
/// </param>
internal sealed record Interleave(int Vectors, int Lockstep)
{
    public static Interleave InLockstep(int vectors) => new(vectors, vectors);

    /// <summary>For another number of vectors, in groups of even size.</summary>
    public Interleave For(int vectors)
    {
        int groups = (vectors + Lockstep - 1) / Lockstep;
        return new Interleave(vectors, (vectors + groups - 1) / groups);
    }
}
