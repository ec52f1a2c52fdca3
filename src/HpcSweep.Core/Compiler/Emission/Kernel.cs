namespace HpcSweep.Compiler;

/// <summary>The hot loop: it takes a bundle through many whole steps. It is compiled when it is first run.</summary>
/// <param name="compiled">One step: for one vector, for two, and so on.</param>
/// <param name="interrupt">The mask that stops the loop.</param>
internal sealed class Kernel(Lazy<Code>[] compiled, Slot? interrupt)
{
    /// <summary>How many vectors make a whole bundle.</summary>
    public int Vectors => compiled.Length;

    /// <summary>
    /// Takes up to <paramref name="count"/> steps, and returns how many. It stops after a step that sets the interrupt
    /// in any lane. Either way the interrupt is then that of the last step taken.
    /// </summary>
    public long Run(ReadOnlySpan<Frame> bundle, long count)
    {
        (Code code, Frame first) = (compiled[bundle.Length - 1].Value, bundle[0]);
        nint scratch = first.Scratch(code.ScratchLength);
        if (code.Methods is [Method loop])
        {
            return loop(first.Address, first.Constants, scratch, count);
        }

        for (long done = 0; ; done++)
        {
            RunAll(code.Methods.AsSpan(0, code.MethodsBeforeGate), first, scratch);
            if (done == count || (done > 0 && IsInterrupted(bundle)))
            {
                return done;
            }

            RunAll(code.Methods.AsSpan(code.MethodsBeforeGate), first, scratch);
        }
    }

    private static void RunAll(ReadOnlySpan<Method> methods, Frame first, nint scratch)
    {
        foreach (Method method in methods)
        {
            method(first.Address, first.Constants, scratch, 1);
        }
    }

    private bool IsInterrupted(ReadOnlySpan<Frame> bundle)
    {
        int lanes = 0;
        for (int v = 0; interrupt is not null && v < bundle.Length; v++)
        {
            lanes |= bundle[v].Lanes(interrupt);
        }

        return lanes != 0;
    }
}
