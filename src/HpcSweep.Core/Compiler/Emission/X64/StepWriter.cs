namespace HpcSweep.Compiler;

/// <summary>Writes steps as instructions, of which only the last operand may be read straight from memory.</summary>
internal sealed class StepWriter(X64Encoder encoder, RegisterFile registers)
{
    public void Write(ComputeStep step)
    {
        if (step.Opcode.OverwritesInput)
        {
            WriteOverwriting(step);
            return;
        }

        MachineValue[] inputs = step.Inputs;
        (int middle, int last) = step.Opcode.Commutes ? OrderOf(step, 0, 1) : (0, Math.Min(1, inputs.Length - 1));
        Opcode opcode = inputs is [_, _, var mask] ? step.Opcode.WithMask(registers.Load(mask)) : step.Opcode;
        int middleRegister = inputs.Length == 1 ? 0 : registers.Load(inputs[middle]);
        Source source = SourceOf(step, last);
        registers.Release(step);
        encoder.Emit(opcode, registers.Assign(step.Result), middleRegister, source);
    }

    // A shift has its target in the middle, and its direction in place of the first register.
    public void Write(ShiftStep step)
    {
        const int Left = 6;
        const int Right = 2;
        int input = registers.Load(step.Input);
        registers.Release(step);
        Opcode opcode = Opcode.Shift with { Immediate = Math.Abs(step.Places) };
        encoder.Emit(opcode, step.Places > 0 ? Left : Right, registers.Assign(step.Result), input);
    }

    // A slot is written only once in a routine, so from here on the value need not be spilled.
    public void Write(StoreStep step)
    {
        encoder.Emit(Opcode.Store, registers.Load(step.Input), 0, step.Target);
        step.Input.Home ??= step.Target;
        registers.Release(step);
    }

    // An FMA or a bitwise blend overwrites one of its three inputs, so one that is needed later is copied first.
    private void WriteOverwriting(ComputeStep step)
    {
        int overwritten = 2;
        for (int input = 0; input < 2; input++)
        {
            overwritten = CostOfOverwriting(step, input) < CostOfOverwriting(step, overwritten) ? input : overwritten;
        }

        (int middle, int last) = overwritten == 2 ? OrderOf(step, 0, 1) : OrderOf(step, 1 - overwritten, 2);
        int middleRegister = registers.Load(step.Inputs[middle]);
        Source source = SourceOf(step, last);
        Source original = SourceOf(step, overwritten);
        int target;
        if (original.Register is int register && step.LaterUses[overwritten] == MachineValue.Never)
        {
            registers.Release(step);
            target = registers.Assign(step.Result, register);
        }
        else
        {
            target = registers.Assign(step.Result);
            encoder.Emit(Opcode.Move, target, 0, original);
            registers.Release(step);
        }

        encoder.Emit(step.Opcode.Arranged(overwritten, last), target, middleRegister, source);
    }

    // It is free in a register that has no later use, and otherwise takes a move or a load.
    private static long CostOfOverwriting(ComputeStep step, int input) =>
        (step.Inputs[input].Register, step.LaterUses[input]) switch
        {
            (not null, MachineValue.Never) => 0,
            (null, int laterUse) => 1L + MachineValue.Never - laterUse,
            _ => long.MaxValue,
        };

    // The middle operand needs a register: best one that has it already, or else the one that is used again sooner.
    private static (int Middle, int Last) OrderOf(ComputeStep step, int one, int other)
    {
        bool isOneBetter = step.Inputs[one].Register is not null
            || (step.Inputs[other].Register is null && step.LaterUses[one] <= step.LaterUses[other]);
        return isOneBetter ? (one, other) : (other, one);
    }

    private Source SourceOf(ComputeStep step, int input)
    {
        MachineValue value = step.Inputs[input];
        if (value.Register is null && registers.IsWorthLoading(step.LaterUses[input]))
        {
            registers.Load(value);
        }

        return new Source(value.Register, value.Home);
    }
}
