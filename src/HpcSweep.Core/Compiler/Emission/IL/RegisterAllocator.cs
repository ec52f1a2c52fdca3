namespace HpcSweep.Compiler;

/// <summary>Turns a schedule into instructions, with each value where <see cref="Residency"/> wants it.</summary>
internal sealed class RegisterAllocator
{
    private readonly Schedule schedule;
    private readonly Layout layout;
    private readonly int vectors;
    private readonly Residency residency;
    private readonly Dictionary<Node, Register> registers = [];
    private readonly Dictionary<Node, Register> carriers = [];
    private readonly Dictionary<Node, Memory[]> spills = [];
    private readonly List<Register> freeRegisters = [];
    private int registerCount;
    private int position;

    /// <param name="schedule">The jobs.</param>
    /// <param name="layout">Where the values lie that are computed elsewhere.</param>
    /// <param name="loops">Whether the jobs are repeated, as a kernel's are.</param>
    public RegisterAllocator(Schedule schedule, Layout layout, bool loops)
    {
        this.schedule = schedule;
        this.layout = layout;
        vectors = schedule.Vectors;
        HashSet<int> cuts = ChunkCuts.Find(schedule, vectors);
        residency = new Residency(schedule, vectors, cuts.Concat(AfterCalls()), loops && cuts.Count == 0);
        LoadCarriedValues();
        for (position = 0; position < schedule.Jobs.Count; position++)
        {
            if (cuts.Contains(position))
            {
                Chunks.Add(new Chunk());
            }

            Allocate(schedule.Jobs[position]);
            if (position + 1 == schedule.Gate)
            {
                Chunks[^1].Gate = Chunks[^1].Instructions.Count;
            }
        }
    }

    public List<Chunk> Chunks { get; } = [new Chunk()];

    public ScratchSpace Scratch { get; } = new();

    private IEnumerable<int> AfterCalls() =>
        Enumerable.Range(1, schedule.Jobs.Count).Where(next => schedule.Jobs[next - 1].IsCall);

    private void LoadCarriedValues()
    {
        foreach (Node value in residency.Carried)
        {
            registers[value] = carriers[value] = NewRegister(value);
            Chunks[0].Preamble.Add(new Instruction(carriers[value], Home(value)));
        }
    }

    private void Allocate(Job job)
    {
        if (job is { Slot: null, Value: Slot copied })
        {
            Keep(copied, Home(copied));
            return;
        }

        Node[] inputs = [.. schedule.Inputs(job).Distinct()];
        foreach (Node input in inputs.Where(ShouldLoad))
        {
            registers[input] = carriers.GetValueOrDefault(input) ?? NewRegister(input);
            Add(registers[input], Home(input));
        }

        if (job.Slot is not null)
        {
            Write(job.Slot, job.Value);
            Release(inputs);
        }
        else if (job.IsCall)
        {
            CallHelper(job.Value, inputs);
        }
        else
        {
            Operand value = Compute(job.Value);
            Release(inputs);
            Keep(job.Value, value);
        }
    }

    // What all vectors share is loaded once for them, even if nothing uses it again.
    private bool ShouldLoad(Node input) =>
        !registers.ContainsKey(input)
        && (residency.IsKeptAfter(position, input) || (vectors > 1 && input.Level <= Level.Bundle));

    private void Write(Slot slot, Node value)
    {
        if (residency.IsCarried(slot))
        {
            Add(carriers[slot], Read(value));
        }

        Add(new Memory(slot.Index), Read(value));
    }

    private void Keep(Node node, Operand value)
    {
        if (residency.IsKeptAfter(position, node))
        {
            registers[node] = NewRegister(node);
            Add(registers[node], value);
            value = registers[node];
        }

        if (residency.IsSpilled(node))
        {
            spills[node] = TakeScratch(1);
            Add(spills[node][0], value);
        }
    }

    // A helper takes its arguments from memory. Its result replaces the first, and a matrix's results follow the last.
    private void CallHelper(Node call, Node[] inputs)
    {
        int count = call.Operands.Length;
        int rows = call.ElementCount;
        Memory[] slots = TakeScratch(count + rows);
        foreach ((Memory argument, Node operand) in slots.Zip(call.Operands))
        {
            Add(argument, Read(operand));
        }

        Release(inputs);
        Add(slots[0], new Operation(call, [.. slots[..count]]));
        spills[call] = rows > 0 ? slots[count..] : slots[..1];
        FreeScratch(rows > 0 ? slots[..count] : slots[1..]);
    }

    private Operand Compute(Node node) => node.Op == Op.Element
        ? spills[node.Operands[0]][(int)node.Detail!]
        : new Operation(node, Array.ConvertAll(node.Operands, Read));

    private Operand Read(Node node) =>
        schedule.IsInlined(node) ? Compute(node) : registers.GetValueOrDefault(node) ?? Home(node);

    private Operand Home(Node node) => node.IsConstant
        ? new Literal(node.Number)
        : spills.GetValueOrDefault(node)?[0]
            ?? new Memory(layout.SlotOf(node).Index, IsShared: node.Level <= Level.Bundle);

    private void Release(Node[] inputs)
    {
        foreach (Node input in inputs.Where(input => !residency.IsKeptAfter(position, input)))
        {
            if (registers.Remove(input, out Register? register) && !carriers.ContainsKey(input))
            {
                freeRegisters.Add(register);
            }

            if (residency.IsLastUse(position, input) && spills.Remove(input, out Memory[]? slots))
            {
                FreeScratch(slots);
            }
        }
    }

    private Memory[] TakeScratch(int count) =>
        [.. Enumerable.Range(Scratch.Take(count), count).Select(index => new Memory(index, IsScratch: true))];

    private void FreeScratch(Memory[] slots) => Array.ForEach(slots, slot => Scratch.Free(slot.Index));

    private Register NewRegister(Node value)
    {
        bool isShared = vectors > 1 && value.Level <= Level.Bundle;
        Register register = freeRegisters.FindLast(free => free.IsShared == isShared) ?? new(registerCount++, isShared);
        freeRegisters.Remove(register);
        return register;
    }

    private void Add(Operand target, Operand value) => Chunks[^1].Instructions.Add(new Instruction(target, value));
}
