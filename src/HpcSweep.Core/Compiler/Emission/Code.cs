namespace HpcSweep.Compiler;

/// <summary>An emitted method. A loop runs at most <paramref name="count"/> times, and returns how often.</summary>
internal delegate long Method(nint frames, nint constants, nint scratch, long count);

/// <summary>A schedule, ready to run.</summary>
/// <param name="Methods">They run in turn. If a kernel has only one, that holds its loop.</param>
/// <param name="MethodsBeforeGate">How many of them a kernel runs before it looks at its interrupt.</param>
/// <param name="ScratchLength">The doubles that they need for values which do not fit in the registers.</param>
internal sealed record Code(Method[] Methods, int MethodsBeforeGate, int ScratchLength)
{
    public static Code Of(string name, Schedule schedule, Layout layout, bool loops) =>
        (X64Backend.Serves(layout.Vector) ? X64Backend.Compile(name, schedule, layout, loops) : null)
        ?? ILBackend.Compile(name, schedule, layout, loops);
}
