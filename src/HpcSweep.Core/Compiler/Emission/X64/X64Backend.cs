using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using HpcSweep.Platform;

namespace HpcSweep.Compiler;

/// <summary>
/// Compiles a schedule straight to AVX2 or AVX-512. That spills less than what the JIT makes of the IL, and it takes
/// far less time to compile.
/// </summary>
internal sealed class X64Backend
{
    // What each of the vectors in lockstep does before the next has its turn.
    private const int JobsInTurn = 4;

    private static readonly bool IsAvailable = Avx2.IsSupported && Fma.IsSupported && X86Base.X64.IsSupported
        && OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable("HPCSWEEP_USE_JIT") != "1"
        && ExecutableMemory.IsAllowed();

    private readonly Layout layout;
    private readonly bool holdsLoop;
    private readonly X64Encoder encoder;
    private readonly RegisterFile registers;
    private readonly OperationWriter writer;
    private readonly List<Func<ExecutableMemory, Method>> methods = [];
    private int methodsBeforeGate;
    private int entry;

    private X64Backend(Layout layout, bool holdsLoop)
    {
        this.layout = layout;
        this.holdsLoop = holdsLoop;
        encoder = layout.Vector.Lanes == 8 ? new Avx512Encoder() : new Avx2Encoder(layout.Vector.Lanes);
        registers = new RegisterFile(encoder, layout.Vector.Bytes);
        writer = new OperationWriter(encoder, registers);
        entry = encoder.Begin();
    }

    public static bool Serves(VectorType vector) => IsAvailable && vector.Lanes switch
    {
        2 or 4 => true,
        8 => Avx512DQ.IsSupported,
        _ => false,
    };

    /// <summary>Null if the system will not run code of ours.</summary>
    public static Code? Compile(string name, Schedule schedule, Layout layout, bool loops)
    {
        List<MachineOperation> operations = SelectInstructions(schedule, layout, loops);
        FindUses(operations);
        bool callsHelpers = operations.Exists(operation => operation is HelperOperation);
        var backend = new X64Backend(layout, holdsLoop: loops && !callsHelpers);
        backend.Write(operations);
        return backend.Link($"{name}-{schedule.Vectors}");
    }

    private static List<MachineOperation> SelectInstructions(Schedule schedule, Layout layout, bool loops)
    {
        var operations = new List<MachineOperation>(schedule.Vectors * schedule.Jobs.Count);
        Dictionary<Node, MachineValue> shared = [];
        InstructionSelector[] vectors = [.. Enumerable.Range(0, schedule.Vectors)
            .Select(frame => new InstructionSelector(schedule, layout, frame, shared, operations))];

        void TakeTurns(ReadOnlySpan<Job> jobs)
        {
            foreach (InstructionSelector[] group in vectors.Chunk(schedule.Lockstep))
            {
                for (int first = 0; first < jobs.Length; first += JobsInTurn)
                {
                    foreach (InstructionSelector vector in group)
                    {
                        vector.Select(jobs[first..Math.Min(first + JobsInTurn, jobs.Length)]);
                    }
                }
            }
        }

        int gate = schedule.Gate ?? 0;
        TakeTurns(CollectionsMarshal.AsSpan(schedule.Jobs)[..gate]);
        if (loops)
        {
            IEnumerable<MachineValue> masks = vectors.Select(vector => vector.Read(schedule.Jobs[gate - 1].Value));
            operations.Add(
                new GateOperation(gate == 0 ? [] : [masks.Aggregate((a, b) => vectors[0].Emit(Opcode.Or, a, b))]));
        }

        TakeTurns(CollectionsMarshal.AsSpan(schedule.Jobs)[gate..]);
        return operations;
    }

    private static void FindUses(List<MachineOperation> operations)
    {
        for (int position = operations.Count - 1; position >= 0; position--)
        {
            MachineOperation operation = operations[position];
            for (int i = 0; i < operation.Inputs.Length; i++)
            {
                operation.LaterUses[i] = operation.Inputs[i].NextUse;
            }

            foreach (MachineValue input in operation.Inputs)
            {
                input.NextUse = position;
            }
        }
    }

    private void Write(List<MachineOperation> operations)
    {
        for (registers.Position = 0; registers.Position < operations.Count; registers.Position++)
        {
            switch (operations[registers.Position])
            {
                case ComputeOperation compute:
                    writer.Write(compute);
                    break;
                case ShiftOperation shift:
                    writer.Write(shift);
                    break;
                case StoreOperation store:
                    writer.Write(store);
                    break;
                case GateOperation gate:
                    Write(gate);
                    break;
                case HelperOperation helper:
                    Write(helper);
                    break;
            }

            registers.FreeScratch();
        }

        EndMethod();
    }

    private void Write(GateOperation gate)
    {
        if (holdsLoop)
        {
            encoder.ReturnAtLimit();
            Array.ForEach(gate.Inputs, mask => encoder.ReturnIfAny(registers.Load(mask)));
        }

        registers.Release(gate);
        if (!holdsLoop && gate.Inputs.Length > 0)
        {
            EndMethod();
            methodsBeforeGate = methods.Count;
            entry = encoder.Begin();
        }
    }

    // A helper takes its arguments from memory. Its result replaces the first, and a matrix's results follow the last.
    private void Write(HelperOperation helper)
    {
        int firstResult = helper.Call.ElementCount > 0 ? helper.Inputs.Length : 0;
        int count = Math.Max(helper.Inputs.Length, firstResult + helper.Results.Length);
        int first = registers.Scratch.Take(count);
        var places = new MachineValue?[count];
        helper.Results.CopyTo(places, firstResult);
        for (int i = 0; i < helper.Inputs.Length; i++)
        {
            encoder.Emit(Opcode.Store, registers.Load(helper.Inputs[i]), 0, registers.ScratchAddress(first + i));
        }

        registers.Release(helper);
        EndMethod();
        Method call = new HelperCall(helper, registers.ScratchAddress(first), layout).ToMethod();
        methods.Add(_ => call);
        entry = encoder.Begin();
        for (int i = 0; i < count; i++)
        {
            MachineValue place = places[i] ?? new MachineValue();
            place.Home = registers.ScratchAddress(first + i);
            registers.ForgetIfUnused(place);
        }
    }

    private void EndMethod()
    {
        int start = entry;
        if (holdsLoop)
        {
            encoder.Repeat(start);
            methods.Add(memory => new MachineMethod(memory, start).Loop);
        }
        else
        {
            registers.VacateAll();
            encoder.Return();
            methods.Add(memory => new MachineMethod(memory, start).Once);
        }
    }

    private Code? Link(string name)
    {
        if (ExecutableMemory.Holding(encoder.Bytes) is not { } memory)
        {
            return null;
        }

        if (Environment.GetEnvironmentVariable("HPCSWEEP_CODE_FOLDER") is { Length: > 0 } folder)
        {
            File.WriteAllBytes(Path.Combine(folder, $"{name}-at-{memory.Address:x}.bin"), encoder.Bytes);
        }

        int scratchLength = registers.Scratch.Size * layout.Vector.Width;
        return new Code([.. methods.Select(bind => bind(memory))], methodsBeforeGate, scratchLength)
        {
            Entry = methods.Count == 1 && !holdsLoop ? memory.Address + entry : 0,
        };
    }
}
