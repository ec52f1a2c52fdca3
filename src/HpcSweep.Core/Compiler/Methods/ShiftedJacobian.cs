using HpcSweep.Matrices;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>The factors of <c>shift * I - J</c> at one point.</summary>
/// <param name="Solve">From a right-hand side for each state, the solution.</param>
/// <param name="HasPivotBelow">Where some pivot is smaller than a size.</param>
/// <param name="IsNegative">Where the determinant is below zero.</param>
internal sealed record Factorisation(
    Func<Node[], Node[]> Solve, Func<Node, Node> HasPivotBelow, Lazy<Node> IsNegative);

/// <summary>Factors the matrix of an implicit step: written out if that is short, and otherwise in loops.</summary>
internal sealed class ShiftedJacobian(Graph graph, OdeSystem system, Jacobian jacobian)
{
    // More than this, written out, would take seconds to compile and would overflow the caches.
    private const long MostOperationsWrittenOut = 30_000;

    private readonly StateArrays arrays = system.Arrays;

    /// <summary>A routine may ask for one set of factors only, since loops keep theirs in one place.</summary>
    public Factorisation Factor(Substitution there, Node shift) =>
        arrays.IsJoined || jacobian.Elimination.Operations > MostOperationsWrittenOut
            ? InLoops(there, shift)
            : WrittenOut(there, shift);

    private Factorisation WrittenOut(Substitution there, Node shift)
    {
        SparseMatrix matrix = jacobian.InStates.Map(entry => -there.Apply(entry)).WithDiagonalRaised(shift);
        var factors = new SparseLu(matrix, jacobian.EliminationOrder);
        return new Factorisation(
            factors.Solve,
            size => factors.Pivots.Distinct().Aggregate(size, (least, pivot) => Smaller(Abs(pivot), least)) < size,
            new(() => factors.Pivots.Aggregate(False, (isNegative, pivot) => isNegative ^ (pivot < 0))));
    }

    private Factorisation InLoops(Substitution there, Node shift)
    {
        SparseElimination elimination = jacobian.Elimination;
        Slot cells = graph.NewArray(elimination.Cells);
        (Slot givenShift, Slot smallest, Slot sign) = (graph.NewSlot(), graph.NewSlot(), graph.NewSlot());
        SparseMatrix matrix = jacobian.InStates.Map(x => -arrays.AsParameters(x)).WithDiagonalRaised(givenShift);
        var body = new Script();
        foreach ((int row, int column) in matrix.Places)
        {
            body.Set(cells[elimination.CellOf(row, column)], matrix[row, column]);
        }

        IEnumerable<int> written = matrix.Places.Select(place => elimination.CellOf(place.Row, place.Column));
        int[] filledIn = [.. Enumerable.Range(0, cells.Length).Except(written)];
        int[] pivots = [.. elimination.Pivots];
        void Eliminate(Span<double> frame, int width)
        {
            Span<double> values = cells.In(frame, width);
            foreach (int cell in filledIn)
            {
                values.Slice(cell * width, width).Clear();
            }

            elimination.Factor(values, width);
            SumUp(values, pivots, smallest.In(frame, width), sign.In(frame, width));
        }

        var loops = new Loops(Eliminate, elimination.Operations);
        Node[] results = arrays.Call(body, [smallest, sign], givenShift, loops);
        Node[] found = Array.ConvertAll(results, there.Replace(givenShift, shift).Apply);
        Subroutine solver = NewSolver(cells);

        // The smallest pivot is passed along only so that the solves come after the factoring.
        return new Factorisation(
            sides => solver.Call([found[0], .. sides]), size => found[0] < size, new(found[1] < 0));
    }

    private static void SumUp(ReadOnlySpan<double> cells, int[] pivots, Span<double> smallest, Span<double> sign)
    {
        smallest.Fill(double.PositiveInfinity);
        sign.Fill(1);
        foreach (int cell in pivots)
        {
            for (int lane = 0; lane < sign.Length; lane++)
            {
                double pivot = cells[(cell * sign.Length) + lane];
                smallest[lane] = double.MinNumber(smallest[lane], Math.Abs(pivot));
                sign[lane] = pivot < 0 ? -sign[lane] : sign[lane];
            }
        }
    }

    private Subroutine NewSolver(Slot cells)
    {
        Slot[] sides = arrays.NewSlots();
        int[] places = [.. arrays.Spread(sides).Cast<Slot>().Select(side => side.Index)];
        void Solve(Span<double> frame, int width) =>
            jacobian.Elimination.Solve(cells.In(frame, width), frame, places, width);

        return new Subroutine([graph.NewSlot(), .. sides], new Script(), sides) { Loops = new(Solve, cells.Length) };
    }
}
