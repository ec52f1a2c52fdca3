using System.Runtime.CompilerServices;

namespace HpcSweep.Compiler;

/// <summary>A <see cref="Script"/> for one vector or a bundle. It is scheduled and compiled at first use.</summary>
internal sealed class Routine(Lazy<Code> compiled)
{
    private Code? code;

    // Many routines take only a few nanoseconds, so they are called with nothing in between.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Frame frame)
    {
        if (code is { Entry: not 0 } ready)
        {
            MachineMethod.Call(ready.Entry, frame.Address, frame.Constants, frame.Scratch(ready.ScratchLength));
            GC.KeepAlive(ready);
        }
        else
        {
            RunEachMethod(frame);
        }
    }

    private void RunEachMethod(Frame frame)
    {
        Code ready = code ??= compiled.Value;
        nint scratch = frame.Scratch(ready.ScratchLength);
        foreach (Method method in ready.Methods)
        {
            method(frame.Address, frame.Constants, scratch, 1);
        }
    }
}
