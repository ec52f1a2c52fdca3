namespace HpcSweep.Compiler;

/// <summary>
/// Weaves neighbouring chains of operations together. A processor looks only so far ahead, and would otherwise wait
/// for each result of one chain before it came to the next.
/// </summary>
internal static class Pipelining
{
    // A wider window hides more waiting, but keeps more values in registers.
    private const int Window = 32;
    private const double OperationsPerCycle = 2;

    /// <summary>Takes, again and again, the first of the next few nodes whose inputs would be ready.</summary>
    public static List<Node> Weave(List<Node> inOrder, Func<Node, Node[]> inputsOf, int vectors)
    {
        int size = Math.Max(1, Window / Math.Max(vectors, Processor.HasFewRegisters ? 2 : 1));
        var entries = new Dictionary<Node, Entry>(inOrder.Count);
        var woven = new List<Node>(inOrder.Count);
        var window = new List<Entry>();
        for (double cycle = 0; woven.Count < inOrder.Count; cycle += vectors / OperationsPerCycle)
        {
            while (window.Count < size && entries.Count < inOrder.Count)
            {
                Node next = inOrder[entries.Count];
                entries[next] = new Entry(next, Array.ConvertAll(inputsOf(next), entries.GetValueOrDefault));
                window.Add(entries[next]);
            }

            (int chosen, double start) = (0, double.PositiveInfinity);
            for (int i = 0; i < window.Count && start > cycle; i++)
            {
                double ready = window[i].EarliestStart(cycle);
                (chosen, start) = ready < start ? (i, ready) : (chosen, start);
            }

            cycle = start;
            window[chosen].ReadyAt = cycle + Processor.Latency(window[chosen].Node.Op);
            woven.Add(window[chosen].Node);
            window.RemoveAt(chosen);
        }

        return woven;
    }

    // An input is null if it is not among the nodes that are woven.
    private sealed class Entry(Node node, Entry?[] inputs)
    {
        public Node Node => node;

        public double ReadyAt { get; set; } = double.PositiveInfinity;

        public double EarliestStart(double now)
        {
            foreach (Entry? input in inputs)
            {
                now = input?.ReadyAt > now ? input.ReadyAt : now;
            }

            return now;
        }
    }
}
