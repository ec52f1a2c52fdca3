using HpcSweep.Compiler;

namespace HpcSweep.Tests.Compiler;

/// <summary>
/// Routines must give the bits of scalar arithmetic. On x86-64 Linux, four and eight lanes go through our own machine
/// code where the processor has them, and two through IL.
/// </summary>
public sealed class BackendTests
{
    private static readonly double[] Awkward =
    [
        0, -0.0, 1, -1, 2.5, -7.25, 1e-310, 1e308, double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    private static readonly Func<Node, Node, Node, Node>[] Forms =
    [
        (a, b, _) => a + b,
        (a, b, _) => a - b,
        (a, b, _) => a * b,
        (a, b, _) => a / b,
        (a, _, _) => -a,
        (a, _, _) => Node.Abs(a),
        (a, _, _) => Node.Sqrt(a),
        (a, _, _) => Node.Floor(a),
        Node.Fma,
        (a, b, c) => Node.Fma(-a, b, c),
        (a, b, c) => Node.Fma(a, b, -c),
        (a, b, c) => Node.Fma(a, -b, -c),
        (a, b, c) => Node.Fma(-a, -b, c),
        (a, _, _) => Node.Fma(a, a, a),
        (a, b, _) => Node.Min(a, b),
        (a, b, _) => Node.Max(a, b),
        (a, _, _) => Node.Min(a, 0),
        (a, _, _) => Node.Max(a, 0),
        (a, _, _) => Node.Min(2, a),
        (a, _, _) => Node.Max(a, -3),
        (a, _, _) => Node.Max(a, double.NaN),
        (a, b, _) => Node.Smaller(a, b),
        (a, b, _) => Node.Larger(a, b),
        (a, b, c) => Node.Select(a <= b, c, a),
        (a, b, c) => Node.Select(~a.EqualTo(c), b, 0),
        (a, b, c) => Node.Select((b < c) & ~(a < c), a, -0.0),
        (a, b, c) => Node.Select((c <= a) | (b <= c), b, 0),
        (a, b, _) => Node.Shift(Node.Shift(a < b, -54), 52) ^ -0.0,
        (a, b, _) => Node.Call(LaneFunction.Mod, a, b),
    ];

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Every_operation_keeps_the_meaning_of_zeros_infinities_and_NaN(int lanes)
    {
        var graph = new Graph();
        Slot[] inputs = graph.NewSlots(3);
        Slot[] results = graph.NewSlots(Forms.Length);
        var script = new Script();
        script.Set(results, Forms.Select(form => form(inputs[0], inputs[1], inputs[2])));
        var assembler = new Assembler(graph, VectorType.WithLanes(lanes));
        Routine routine = assembler.Plan("Test", script);
        Frame frame = Frame.Bundle(assembler.Layout.Value, vectors: 1)[0];

        foreach (double[] values in from a in Awkward from b in Awkward from c in Awkward select new[] { a, b, c })
        {
            for (int i = 0; i < inputs.Length; i++)
            {
                frame[inputs[i]].Fill(values[i]);
            }

            routine.Run(frame);
            Assert.Equal(
                Forms.Select(form => BitsOf(form(values[0], values[1], values[2]).Number)),
                results.Select(slot => BitsOf(frame[slot][lanes - 1])));
        }
    }

    [Theory]
    [InlineData(2, 2, 300)]
    [InlineData(4, 1, 1500)]
    [InlineData(4, 3, 20)]
    [InlineData(4, 3, 600)]
    [InlineData(8, 1, 3000)]
    [InlineData(8, 3, 600)]
    public void Values_survive_crowded_registers_helpers_and_overwritten_slots(int lanes, int vectors, int operations)
    {
        var random = new Random(operations);
        var graph = new Graph();
        Slot[] slots = graph.NewSlots(24);
        List<Node> nodes = [.. slots];
        Node Any() => nodes[random.Next(nodes.Count)];
        for (int i = 0; i < operations; i++)
        {
            // Each value is kept in range, so that a wrong one cannot hide behind a NaN.
            Node value = Forms[random.Next(Forms.Length)](Any(), Any(), Any());
            nodes.Add(Node.Select(Node.Abs(value) < 1e6, value, Any()));
        }

        var script = new Script();
        Node SumOfSome(int _) => Enumerable.Range(0, operations / 20).Aggregate(Any(), (sum, _) => sum + Any());
        script.Set(slots, [slots[1], slots[0], .. Enumerable.Range(2, slots.Length - 2).Select(SumOfSome)]);
        var assembler = new Assembler(graph, VectorType.WithLanes(lanes));
        Routine routine = assembler.Plan("Test", script, vectors: vectors);
        Frame[] bundle = Frame.Bundle(assembler.Layout.Value, vectors);
        var sets = bundle
            .SelectMany(frame => Enumerable.Range(0, lanes), (frame, lane) => (frame, lane, scalar: new Substitution()))
            .ToList();
        foreach ((Frame frame, int lane, Substitution scalar) in sets)
        {
            Array.ForEach(slots, slot => scalar.Replace(slot, frame[slot][lane] = (10 * random.NextDouble()) - 3));
        }

        routine.Run(bundle[0]);

        Assert.All(sets, set => Assert.Equal(
            slots.Select(slot => set.scalar.Apply(script[slot]).Number),
            slots.Select(slot => set.frame[slot][set.lane])));
    }

    private static long BitsOf(double value) =>
        BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value);
}
