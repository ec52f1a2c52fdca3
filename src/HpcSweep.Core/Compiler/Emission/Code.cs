namespace HpcSweep.Compiler;

/// <summary>An emitted method. A loop runs at most <paramref name="count"/> times, and returns how often.</summary>
internal delegate long Method(nint frames, nint constants, nint scratch, long count);

/// <summary>A schedule, ready to run.</summary>
/// <param name="Methods">They run in turn. If a kernel has only one, that holds its loop.</param>
/// <param name="MethodsBeforeGate">How many of them a kernel runs before it looks at its interrupt.</param>
/// <param name="ScratchLength">The doubles that they need for values which do not fit in the registers.</param>
internal sealed record Code(Method[] Methods, int MethodsBeforeGate, int ScratchLength)
{
    /// <summary>The address of straight machine code that is all of it; otherwise 0.</summary>
    public nint Entry { get; init; }

    public static Code Of(string name, Schedule schedule, Layout layout, bool loops) =>
        (X64Backend.Serves(layout.Vector) ? X64Backend.Compile(name, schedule, layout, loops) : null)
        ?? ILBackend.Compile(name, schedule, layout, loops);

    /// <summary>Code for a bundle, from a method for one vector.</summary>
    public static Code ForEachFrame(Method method, int scratchLength, int vectors, Layout layout)
    {
        Method At(int offset) => (frames, constants, scratch, n) => method(frames + offset, constants, scratch, n);

        IEnumerable<Method> others = Enumerable.Range(1, vectors - 1).Select(frame => At(layout.ByteOffset(0, frame)));
        return new Code([method, .. others], MethodsBeforeGate: 0, scratchLength);
    }

    public static Code InTurn(IReadOnlyList<Code> parts) =>
        new([.. parts.SelectMany(part => part.Methods)], 0, parts.Select(part => part.ScratchLength).Append(0).Max());
}
