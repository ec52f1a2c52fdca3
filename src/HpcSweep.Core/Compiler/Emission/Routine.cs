namespace HpcSweep.Compiler;

/// <summary>A compiled <see cref="Script"/> for one vector or a bundle. Its IL is made at first use.</summary>
internal sealed class Routine(string name, IReadOnlyList<Chunk> chunks, Lazy<Layout> layout, int vectors)
{
    private readonly Lazy<Method[]> emitted = new(() =>
        [.. chunks.Select(chunk => new Emitter(name, layout.Value, vectors).Once(chunk.Instructions))]);

    // Many routines take only a few nanoseconds, so they are called with nothing in between.
    private Method[]? methods;

    public void Run(Frame frame)
    {
        foreach (Method method in methods ??= emitted.Value)
        {
            method(frame.Address, frame.Constants, 1);
        }
    }
}
