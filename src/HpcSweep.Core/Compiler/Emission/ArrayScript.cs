namespace HpcSweep.Compiler;

/// <summary>
/// Takes a script with arrays apart into straight code, loops and calls, and finds a place in the frame for each
/// value that passes from one of them to another.
/// </summary>
internal sealed class ArrayScript
{
    private readonly Graph graph;
    private readonly ArrayPool.Lease temporaries;
    private readonly ArrayPhases phases;
    private readonly Dictionary<Node, Slot> homes = [];
    private readonly SortedDictionary<int, Script> scalars = [];
    private readonly Dictionary<int, Substitution> inScalars = [];
    private readonly Dictionary<(int Phase, int Length), ArrayLoop> loops = [];
    private readonly List<(int Phase, ArrayPart Part)> parts = [];

    public ArrayScript(Graph graph, Script script, ArrayPool pool)
    {
        this.graph = graph;
        temporaries = pool.Borrow();
        (Slot Slot, Node Value)[] writes = [.. script.Writes.Where(write => write.Value != write.Slot)];
        phases = new ArrayPhases(writes);
        (Slot Slot, Node Value)[] late = [.. writes.Where(write => write.Slot.Length > 1 && !TryComputeInto(write))];
        Node[] calls = [.. phases.Nodes.Where(node => node.Op == Op.Invoke)];
        Dictionary<Node, int> uses = Traversal.CountUses(
            phases.Nodes.Where(node => node.Length > 1 || node.Op is Op.Invoke or Op.Member or Op.Total or Op.Largest),
            writes.Select(write => write.Value));
        foreach (Node call in calls.DistinctBy(call => phases[call]))
        {
            ComputeIntoParameters(call, uses);
        }

        foreach ((Node value, Slot home) in homes.Where(entry => entry.Key.Op != Op.Result).ToArray())
        {
            Store(value, home, phases[value]);
        }

        ILookup<Node, Node> results = phases.Nodes.Where(node => node.Op == Op.Result).ToLookup(x => x.Operands[0]);
        Array.ForEach(calls, call => AddCall(call, results[call]));
        foreach ((Slot slot, Node value) in writes.Where(write => write.Slot.Length == 1))
        {
            ScalarsOf(phases.Commit).Set(slot, InScalars(value, phases.Commit));
        }

        AddLateWrites(late);
    }

    /// <summary>In the order in which they run.</summary>
    public IEnumerable<ArrayPart> Parts => parts
        .Concat(scalars.Select(entry => (Phase: entry.Key, Part: (ArrayPart)new StraightCode(entry.Value))))
        .OrderBy(entry => entry.Phase)
        .Select(entry => entry.Part);

    // An array can be computed straight into its slot, once nothing later wants the old values there.
    private bool TryComputeInto((Slot Slot, Node Value) write) =>
        ArrayPhases.IsComputed(write.Value)
        && write.Value.Length == write.Slot.Length
        && phases.LastReadOf(write.Slot) <= phases[write.Value] - (write.Value.Op == Op.Result ? 1 : 0)
        && homes.TryAdd(write.Value, write.Slot);

    private void ComputeIntoParameters(Node call, Dictionary<Node, int> uses)
    {
        foreach ((Node argument, Slot parameter) in call.Operands.Zip(((Subroutine)call.Detail!).Parameters))
        {
            bool isMadeForIt = argument.Length > 1 && ArrayPhases.IsComputed(argument) && uses[argument] == 1;
            if (isMadeForIt && phases[argument] == phases[call] - 1)
            {
                homes.TryAdd(argument, parameter);
            }
        }
    }

    private void AddCall(Node call, IEnumerable<Node> results)
    {
        var subroutine = (Subroutine)call.Detail!;
        int phase = phases[call];
        Copy[] arguments =
            [.. call.Operands.Zip(subroutine.Parameters, (x, into) => new Copy(Fetch(x, into, phase), into))];
        Copy[] taken = [.. results.Select(result => new Copy(subroutine.Results[(int)result.Detail!], HomeOf(result)))];
        parts.Add((phase, new SubroutineCall(subroutine, arguments, taken)));
    }

    // Each is first put aside, in case it is another of these slots, and then copied in after everything else.
    private void AddLateWrites((Slot Slot, Node Value)[] writes)
    {
        int lastLoops = ArrayPhases.LastOf(PhaseKind.Loops, phases.Commit);
        foreach ((Slot slot, Node value) in writes)
        {
            if (phases.LastReadOf(slot) <= lastLoops)
            {
                Store(value, slot, lastLoops);
                continue;
            }

            Slot aside = temporaries.Take(slot.Length);
            Store(value, aside, lastLoops);
            Store(aside, slot, ArrayPhases.FirstOf(PhaseKind.Loops, phases.Commit));
        }
    }

    // Where a value lies by the time of a phase, in the shape of a slot.
    private Slot Fetch(Node value, Slot shape, int phase)
    {
        if (value.Length == shape.Length)
        {
            return value.Length > 1 ? value as Slot ?? HomeOf(value) : HandOver(value, phase);
        }

        Slot spread = temporaries.Take(shape.Length);
        Store(value, spread, ArrayPhases.LastOf(PhaseKind.Loops, phase));
        return spread;
    }

    private Slot HandOver(Node value, int phase)
    {
        int before = ArrayPhases.LastOf(PhaseKind.Scalars, phase);
        Slot slot = graph.NewSlot();
        ScalarsOf(before).Set(slot, InScalars(value, before));
        return slot;
    }

    private Slot HomeOf(Node value)
    {
        if (!homes.TryGetValue(value, out Slot? home))
        {
            home = homes[value] = value.Length > 1 ? temporaries.Take(value.Length) : graph.NewSlot();
            if (value.Op != Op.Result)
            {
                Store(value, home, phases[value]);
            }
        }

        return home;
    }

    private void Store(Node value, Slot target, int phase)
    {
        if (ArrayPhases.KindOf(phase) == PhaseKind.Scalars)
        {
            Node[] members = value.Op == Op.ArrayOf ? value.Operands : [value];
            ScalarsOf(phase).Set(target.Members, members.Select(member => InScalars(member, phase)));
            return;
        }

        bool isTotal = target.Length == 1;
        int length = isTotal ? value.Operands[0].Length : target.Length;
        if (!loops.TryGetValue((phase, length), out ArrayLoop? loop))
        {
            loop = loops[(phase, length)] = new ArrayLoop(length, node => SourceInLoop(node, phase));
            parts.Add((phase, loop));
        }

        if (isTotal)
        {
            loop.Reduce(value, target);
        }
        else
        {
            loop.Store(value, target);
        }
    }

    // Null for what the loop computes itself.
    private Slot? SourceInLoop(Node node, int phase) => node switch
    {
        { Length: 1 } => HandOver(node, phase),
        Slot array => array,
        _ => phases[node] == phase ? null : HomeOf(node),
    };

    private Script ScalarsOf(int phase) =>
        scalars.TryGetValue(phase, out Script? script) ? script : scalars[phase] = new Script();

    // The value with whatever an earlier phase has computed read from where that left it.
    private Node InScalars(Node value, int phase)
    {
        if (!inScalars.TryGetValue(phase, out Substitution? reading))
        {
            reading = inScalars[phase] = new Substitution { Lookup = node => SourceInScalars(node, phase) };
        }

        return reading.Apply(value);
    }

    // Null for what the straight code computes itself. A list of values has no slot, so each phase makes its own.
    private Node? SourceInScalars(Node node, int phase) => node switch
    {
        _ when !ArrayPhases.IsComputed(node) => node,
        { Op: Op.Member, Detail: int position } => HomeOf(node.Operands[0])[position],
        { Op: Op.Pack } or { ElementCount: > 0 } => null,
        _ => phases[node] == phase ? null : HomeOf(node),
    };
}
