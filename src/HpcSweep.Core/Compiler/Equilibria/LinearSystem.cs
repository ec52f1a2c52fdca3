using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>
/// Solves <c>(shift * I + A) x = b</c> for one set at a time, where A has a known pattern. It is the stiff method's
/// <see cref="SparseLu"/> as machine code, or a loop if that would be too long to write out.
/// </summary>
internal sealed class LinearSystem
{
    private const long MostOperations = 10_000;
    private const int PivotList = 0;
    private const int SolutionList = 1;

    private readonly (int Row, int Column)[] places;
    private readonly ScalarProgram? program;

    public LinearSystem(int size, IEnumerable<(int Row, int Column)> pattern)
    {
        places = [.. pattern];
        var graph = new Graph();
        Slot[] sides = graph.NewSlots(size);
        Slot[] entries = graph.NewSlots(places.Length, Level.Set);
        Slot shift = graph.NewSlot(Level.Set);
        var matrix = new SparseMatrix(size);
        foreach (((int row, int column), Slot entry) in places.Zip(entries))
        {
            matrix[row, column] = entry;
        }

        int[]? order = SparseLu.ChooseOrder(matrix, MostOperations);
        Order = order ?? [.. Enumerable.Range(0, size)];
        if (order is not null)
        {
            var lu = new SparseLu(matrix.WithDiagonalRaised(shift), order);
            program = new ScalarProgram(graph, [.. sides, .. entries, shift], [.. lu.Pivots], lu.Solve(sides));
        }
    }

    /// <summary>The unknowns in the order of their pivots.</summary>
    public int[] Order { get; }

    /// <summary>One thread's memory for a system.</summary>
    internal sealed class Solver(LinearSystem system)
    {
        private readonly int size = system.Order.Length;
        private readonly double[] arguments = new double[system.Order.Length + system.places.Length + 1];
        private readonly ScalarProgram.Evaluator? compiled = system.program is null ? null : new(system.program);
        private readonly DenseLu dense = new(system.program is null ? system.Order.Length : 0);

        /// <summary>The entries of A in the pattern's order, which the caller fills in.</summary>
        public Span<double> Entries => arguments.AsSpan(size..^1);

        /// <summary>They lie on the diagonal, so the caller must look out for small ones.</summary>
        public double[] Pivots { get; } = new double[system.Order.Length];

        public void Factor(double shift)
        {
            if (compiled is null)
            {
                FactorDense(shift);
                return;
            }

            arguments[^1] = shift;
            compiled.Load(arguments);
            compiled.Compute(PivotList, Pivots);
        }

        /// <summary>Replaces a right-hand side by the solution.</summary>
        public void Solve(Span<double> x)
        {
            if (compiled is null)
            {
                dense.Solve(x);
                return;
            }

            compiled.Move(x[..size]);
            compiled.Compute(SolutionList, x);
        }

        private void FactorDense(double shift)
        {
            Span<double> matrix = dense.Begin(size);
            matrix.Clear();
            for (int i = 0; i < system.places.Length; i++)
            {
                matrix[(system.places[i].Column * size) + system.places[i].Row] = arguments[size + i];
            }

            dense.Factor(shift);
            for (int k = 0; k < size; k++)
            {
                Pivots[k] = dense.Pivot(k);
            }
        }
    }
}
