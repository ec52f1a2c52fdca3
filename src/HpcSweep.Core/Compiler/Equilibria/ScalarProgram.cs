namespace HpcSweep.Compiler;

/// <summary>Lists of values as machine code for a single set, for a solver to compute as often as it likes.</summary>
internal sealed class ScalarProgram
{
    private readonly (Routine Routine, Slot[] Results)[] lists;
    private readonly (Routine Prepare, Routine Refresh) lifted;
    private readonly Layout layout;

    /// <param name="graph">The graph of the values.</param>
    /// <param name="first">The first arguments, whether or not the values need them.</param>
    /// <param name="valueLists">The lists.</param>
    public ScalarProgram(Graph graph, IEnumerable<Slot> first, params Node[][] valueLists)
    {
        Arguments = [.. first.Union(Traversal.OperandsFirst(valueLists.SelectMany(list => list)).OfType<Slot>())];

        // Every lane does the same work, but code for four is the quickest to compile.
        var assembler = new Assembler(graph, VectorType.WithLanes(Math.Min(VectorType.WidestLanes, 4)));
        lists = Array.ConvertAll(valueLists, values =>
        {
            Dictionary<Node, Slot> slots = values.Distinct().ToDictionary(value => value, _ => graph.NewSlot());
            Script script = Script.Of(script => script.Set(slots.Values, slots.Keys));
            return (assembler.Plan("Values", script, Level.Piece), Array.ConvertAll(values, value => slots[value]));
        });
        lifted = assembler.PlanLifted();
        layout = assembler.Layout.Value;
    }

    public Slot[] Arguments { get; }

    /// <summary>One thread's memory for a program.</summary>
    internal sealed class Evaluator(ScalarProgram program)
    {
        private readonly Frame frame = Frame.Bundle(program.layout, vectors: 1)[0];

        /// <summary>Takes all the arguments, and does the work that no moving state enters.</summary>
        public void Load(ReadOnlySpan<double> arguments)
        {
            Move(arguments[..program.Arguments.Length]);
            program.lifted.Prepare.Run(frame);
            program.lifted.Refresh.Run(frame);
        }

        /// <summary>Gives new values to the first arguments, which must be moving states.</summary>
        public void Move(ReadOnlySpan<double> states)
        {
            for (int i = 0; i < states.Length; i++)
            {
                frame[program.Arguments[i]].Fill(states[i]);
            }
        }

        public void Compute(int list, Span<double> values)
        {
            (Routine routine, Slot[] results) = program.lists[list];
            routine.Run(frame);
            for (int i = 0; i < results.Length; i++)
            {
                values[i] = frame[results[i]][0];
            }
        }
    }
}
