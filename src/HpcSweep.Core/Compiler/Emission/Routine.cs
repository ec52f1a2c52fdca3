namespace HpcSweep.Compiler;

/// <summary>A <see cref="Script"/> for one vector or a bundle. It is scheduled and compiled at first use.</summary>
internal sealed class Routine(Lazy<Code> compiled)
{
    // Many routines take only a few nanoseconds, so they are called with nothing in between.
    private Code? code;

    public void Run(Frame frame)
    {
        Code ready = code ??= compiled.Value;
        nint scratch = frame.Scratch(ready.ScratchLength);
        foreach (Method method in ready.Methods)
        {
            method(frame.Address, frame.Constants, scratch, 1);
        }
    }
}
