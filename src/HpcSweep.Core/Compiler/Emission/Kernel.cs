namespace HpcSweep.Compiler;

/// <summary>The hot loop: it takes a bundle through many whole steps. It is compiled when it is first run.</summary>
/// <param name="compiled">One step.</param>
/// <param name="interrupt">The mask that stops the loop.</param>
/// <param name="vectors">How many vectors are interleaved, so that one's latency hides behind another's work.</param>
internal sealed class Kernel(Lazy<Code> compiled, Slot? interrupt, int vectors)
{
    /// <summary>
    /// Takes up to <paramref name="count"/> steps, and returns how many. It stops after a step that sets the interrupt
    /// in any lane. Either way the interrupt is then that of the last step taken.
    /// </summary>
    public long Run(Frame[] bundle, long count)
    {
        (Code code, Frame first) = (compiled.Value, bundle[0]);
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

    private bool IsInterrupted(Frame[] bundle)
    {
        int lanes = 0;
        for (int v = 0; interrupt is not null && v < vectors; v++)
        {
            lanes |= bundle[v].Lanes(interrupt);
        }

        return lanes != 0;
    }
}
