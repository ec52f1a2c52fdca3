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

    // Longer code waits for its instructions to be fetched, whatever their order.
    private const int MostNodes = 16_384;

    /// <summary>Takes, again and again, the first of the next few nodes whose inputs would be ready.</summary>
    public static List<Node> Weave(List<Node> inOrder, Func<Node, Node[]> inputsOf, int vectors)
    {
        if (inOrder.Count > MostNodes)
        {
            return inOrder;
        }

        int size = Math.Max(1, Window / Math.Max(vectors, Processor.HasFewRegisters ? 2 : 1));
        using var numbers = new NodeNumbers();
        double[] readyAt = new double[inOrder.Count];
        var woven = new List<Node>(inOrder.Count);
        var window = new List<Entry>();
        for (double cycle = 0; woven.Count < inOrder.Count; cycle += vectors / OperationsPerCycle)
        {
            while (window.Count < size && numbers.Count < inOrder.Count)
            {
                Node next = inOrder[numbers.Count];
                readyAt[numbers.Count] = double.PositiveInfinity;
                window.Add(new Entry(next, inputsOf(next)));
                numbers.Add(next);
            }

            (int chosen, double start) = (0, double.PositiveInfinity);
            for (int i = 0; i < window.Count && start > cycle; i++)
            {
                double ready = EarliestStart(window[i].Inputs, cycle, numbers, readyAt);
                (chosen, start) = ready < start ? (i, ready) : (chosen, start);
            }

            Node node = window[chosen].Node;
            cycle = start;
            readyAt[numbers[node]] = cycle + Processor.Latency(node.Op);
            woven.Add(node);
            window.RemoveAt(chosen);
        }

        return woven;
    }

    // An input has no number if it is not among the nodes that are woven.
    private static double EarliestStart(Node[] inputs, double now, NodeNumbers numbers, double[] readyAt)
    {
        foreach (Node input in inputs)
        {
            now = numbers[input] is >= 0 and int number && readyAt[number] > now ? readyAt[number] : now;
        }

        return now;
    }

    private readonly record struct Entry(Node Node, Node[] Inputs);
}
