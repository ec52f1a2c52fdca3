namespace HpcSweep.Compiler;

/// <summary>The hot loop: it takes a bundle through many whole steps. Its IL is made when it is first run.</summary>
internal sealed class Kernel
{
    private readonly IReadOnlyList<Chunk> chunks;
    private readonly Slot? interrupt;
    private readonly Lazy<Layout> layout;
    private readonly Lazy<Method> loop;
    private readonly Lazy<(Method[] Look, Method[] Step)> parts;

    public Kernel(IReadOnlyList<Chunk> chunks, Slot? interrupt, int vectors, Lazy<Layout> layout)
    {
        this.chunks = chunks;
        this.interrupt = interrupt;
        this.layout = layout;
        Vectors = vectors;
        loop = new(() => NewEmitter().Loop(chunks[0], interrupt));
        parts = new(EmitParts);
    }

    /// <summary>How many vectors are interleaved, so that one's latency hides behind another's work.</summary>
    public int Vectors { get; }

    /// <summary>
    /// Takes up to <paramref name="count"/> steps, and returns how many. It stops after a step that sets the interrupt
    /// in any lane. Either way the interrupt is then that of the last step taken.
    /// </summary>
    public long Run(Frame[] bundle, long count)
    {
        if (chunks.Count == 1)
        {
            return loop.Value(bundle[0].Address, layout.Value.Constants.Address, count);
        }

        for (long done = 0; ; done++)
        {
            RunAll(parts.Value.Look, bundle);
            if (done == count || (done > 0 && IsInterrupted(bundle)))
            {
                return done;
            }

            RunAll(parts.Value.Step, bundle);
        }
    }

    private bool IsInterrupted(Frame[] bundle)
    {
        int lanes = 0;
        for (int v = 0; interrupt is not null && v < Vectors; v++)
        {
            lanes |= bundle[v].Lanes(interrupt);
        }

        return lanes != 0;
    }

    private void RunAll(Method[] methods, Frame[] bundle)
    {
        foreach (Method method in methods)
        {
            method(bundle[0].Address, layout.Value.Constants.Address, 1);
        }
    }

    private (Method[] Look, Method[] Step) EmitParts()
    {
        Method[] methods = [.. chunks.Select(chunk => NewEmitter().Once(chunk.Instructions))];
        int lookCount = chunks.ToList().FindIndex(chunk => chunk.Gate is not null) + 1;
        return (methods[..lookCount], methods[lookCount..]);
    }

    private Emitter NewEmitter() => new("Kernel", layout.Value, Vectors);
}
