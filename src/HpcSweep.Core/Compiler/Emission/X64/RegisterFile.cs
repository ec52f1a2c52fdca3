namespace HpcSweep.Compiler;

/// <summary>
/// Keeps values in the vector registers, and writes the loads and spills for that. When it needs room, it gives up
/// the value whose next use is furthest away, as in Belady's rule for a cache.
/// </summary>
internal sealed class RegisterFile(X64Encoder encoder, int vectorBytes)
{
    // A value that is in memory too leaves without a store, so it counts as this many times further away.
    private const double HomeBias = 2;

    private readonly MachineValue?[] holders = new MachineValue?[encoder.Registers];
    private readonly List<Address> abandoned = [];

    public ScratchSpace Scratch { get; } = new();

    /// <summary>The position of the operation that is being written. Its inputs are never given up.</summary>
    public int Position { get; set; }

    public Address ScratchAddress(int slot) => new(Region.Scratch, slot * vectorBytes);

    /// <summary>The value's register, after a load if it had none.</summary>
    public int Load(MachineValue value)
    {
        if (value.Register is int register)
        {
            return register;
        }

        encoder.Emit(Opcode.Move, Assign(value), 0, value.Home!);
        return value.Register!.Value;
    }

    /// <summary>Whether a value that is next used then deserves a register more than one that has it.</summary>
    public bool IsWorthLoading(int nextUse) =>
        nextUse != MachineValue.Never && (nextUse - Position) * HomeBias < Distance(holders[BestToFree()]);

    /// <summary>Gives a value a register, which the next instruction must fill.</summary>
    public int Assign(MachineValue value) => Assign(value, BestToFree());

    public int Assign(MachineValue value, int register)
    {
        Vacate(register);
        holders[register] = value;
        value.Register = register;
        return register;
    }

    /// <summary>Moves an operation's inputs on to their next uses, and frees those that have none.</summary>
    public void Release(MachineOperation operation)
    {
        for (int i = 0; i < operation.Inputs.Length; i++)
        {
            operation.Inputs[i].NextUse = operation.LaterUses[i];
            ForgetIfUnused(operation.Inputs[i]);
        }
    }

    public void ForgetIfUnused(MachineValue value)
    {
        if (value.NextUse != MachineValue.Never)
        {
            return;
        }

        if (value.Register is int register)
        {
            holders[register] = null;
        }

        if (value.Home is { Region: Region.Scratch } home)
        {
            abandoned.Add(home);
        }

        (value.Register, value.Home) = (null, null);
    }

    /// <summary>Frees the scratch slots of forgotten values, once the instruction that read them is written.</summary>
    public void FreeScratch()
    {
        foreach (Address home in abandoned)
        {
            Scratch.Free(home.Offset / vectorBytes);
        }

        abandoned.Clear();
    }

    public void VacateAll()
    {
        for (int register = 0; register < holders.Length; register++)
        {
            Vacate(register);
        }
    }

    private void Vacate(int register)
    {
        if (holders[register] is not { } value)
        {
            return;
        }

        if (value.Home is null)
        {
            value.Home = ScratchAddress(Scratch.Take(1));
            encoder.Emit(Opcode.Store, register, 0, value.Home);
        }

        value.Register = null;
        holders[register] = null;
    }

    private int BestToFree()
    {
        (int best, double furthest) = (0, -1);
        for (int register = 0; register < holders.Length && furthest < double.PositiveInfinity; register++)
        {
            double distance = Distance(holders[register]);
            (best, furthest) = distance > furthest ? (register, distance) : (best, furthest);
        }

        return best;
    }

    private double Distance(MachineValue? value) =>
        value is null ? double.PositiveInfinity : (value.NextUse - Position) * (value.Home is null ? 1 : HomeBias);
}
