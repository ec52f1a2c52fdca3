namespace HpcSweep.Compiler;

/// <summary>Cuts a schedule into methods that the JIT still optimises: it stops at 60,000 bytes of IL.</summary>
internal static class ChunkCuts
{
    private const int MostBytes = 48_000;

    // About what a value takes that is loaded or stored, with its share of the operation.
    private const int BytesPerValue = 15;

    /// <summary>
    /// The positions of the jobs that begin a further chunk. Work that needs several is also cut at its gate, so that
    /// the caller can look at the interrupt.
    /// </summary>
    public static HashSet<int> Find(Schedule schedule, int vectors)
    {
        var cuts = new HashSet<int>();
        int bytes = 0;
        for (int position = 0; position < schedule.Jobs.Count; position++)
        {
            if (bytes > MostBytes)
            {
                cuts.Add(position);
                bytes = 0;
            }

            bytes += vectors * BytesPerValue * (1 + schedule.Inputs(schedule.Jobs[position]).Length);
        }

        if (cuts.Count > 0 && schedule.Gate is int gate)
        {
            cuts.Add(gate);
        }

        return cuts;
    }
}
