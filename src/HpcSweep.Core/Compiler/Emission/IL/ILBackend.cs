namespace HpcSweep.Compiler;

/// <summary>Compiles a schedule through IL and the JIT, which serve every processor and every width.</summary>
internal static class ILBackend
{
    public static Code Compile(string name, Schedule schedule, Layout layout, bool loops)
    {
        var allocator = new RegisterAllocator(schedule, layout, loops);
        List<Chunk> chunks = allocator.Chunks;

        // An odd count of slots for each vector spreads them over the cache.
        int scratchSlots = allocator.Scratch.Size | 1;
        Emitter NewEmitter() => new(name, layout, schedule.Vectors, scratchSlots);

        Method[] methods = loops && chunks.Count == 1
            ? [NewEmitter().Loop(chunks[0])]
            : [.. chunks.Select(chunk => NewEmitter().Once(chunk.Instructions))];
        int beforeGate = chunks.FindIndex(chunk => chunk.Gate is not null) + 1;
        return new Code(methods, beforeGate, schedule.Vectors * scratchSlots * layout.Vector.Width);
    }
}
