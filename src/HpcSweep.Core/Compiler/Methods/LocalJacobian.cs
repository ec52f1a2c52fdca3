using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// The Jacobian at the start of the last step, as far as its eigenvalues need it: the blocks of states that all act on
/// each other, with each state measured against the largest size that it has had.
/// </summary>
internal sealed class LocalJacobian
{
    public LocalJacobian(Graph graph, OdeSystem system, SparseMatrix jacobian, VaryingStepper stepper)
    {
        Substitution there = system.At(stepper.LastStart.Time, stepper.LastStart.States);
        Node[] start = system.Arrays.Spread(stepper.LastStart.States);
        Node[] end = system.Arrays.Spread(stepper.LastEnd);
        Node[] highest = system.Arrays.Spread(stepper.Highest);
        Node[] sizes = [.. end.Select((value, i) => Larger(Abs(value), highest[i]) + Underflow.Negligible)];

        // Nothing grows from a state that is exactly at rest, as infection is before it is seeded.
        Node[] isAtRest =
            [.. end.Select((value, i) => value.EqualTo(start[i]) & (value.EqualTo(0) | (Abs(value) >= highest[i])))];

        Entry Store(int[] states, int row, int column)
        {
            (int i, int j) = (states[row], states[column]);
            Node value = there.Apply(jacobian[i, j]);
            Slot slot = graph.NewSlot();
            Fill.Set(slot, (i == j ? value : value * sizes[j] * (1 / sizes[i])) & ~isAtRest[i]);
            return new Entry(row, column, slot);
        }

        Block Gather(int[] states) => new(states.Length,
        [
            .. from row in Enumerable.Range(0, states.Length)
               from other in jacobian.Row(states[row]).Keys
               let column = Array.BinarySearch(states, other)
               where column >= 0
               select Store(states, row, column),
        ]);

        bool OnlyDecays(int[] states) => states is [int i] && jacobian[i, i] is { IsConstant: true, Number: <= 0 };
        Blocks = [.. jacobian.IrreducibleBlocks().Where(states => !OnlyDecays(states)).Select(Gather)];
    }

    /// <summary>Writes every entry of the blocks.</summary>
    public Script Fill { get; } = new();

    public Block[] Blocks { get; }

    public sealed record Entry(int Row, int Column, Slot Value);

    /// <summary>The slots of its entries lie side by side.</summary>
    public sealed record Block(int Size, Entry[] Entries);
}
