using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace HpcSweep.Compiler;

/// <summary>Works out some numbers from others, for one set. The results depend on nothing but the arguments.</summary>
internal interface ILaneSolver
{
    void Solve(ReadOnlySpan<double> arguments, Span<double> results);
}

/// <summary>
/// A computation with loops of its own, such as an eigenvalue, as nodes of a graph. It is done one lane at a time.
/// </summary>
/// <param name="argumentCount">How many numbers it takes.</param>
/// <param name="resultCount">How many it gives.</param>
/// <param name="newSolver">Makes a solver, which one thread uses at a time.</param>
internal sealed class LaneProcedure(int argumentCount, int resultCount, Func<ILaneSolver> newSolver)
{
    private readonly ConcurrentBag<CachingSolver> idle = [];
    private LaneProcedure? ofAverages;

    public int ArgumentCount => argumentCount;

    public int ResultCount => resultCount;

    /// <summary>Roughly how long one set takes, for dividing the rows into blocks and parts.</summary>
    public required double Seconds { get; init; }

    /// <summary>Whether its solvers also take the arguments of <see cref="Average"/>.</summary>
    public bool AveragesPoints { get; init; }

    /// <summary>Roughly how long one set takes in the procedures behind some values.</summary>
    public static double SecondsIn(IEnumerable<Node> values) =>
        Traversal.OperandsFirst(values).Sum(node => (node.Detail as LaneProcedure)?.Seconds ?? 0);

    /// <summary>The results. If every argument is a constant, so are they.</summary>
    public Node[] Call(Node[] arguments)
    {
        if (Array.TrueForAll(arguments, argument => argument.IsConstant))
        {
            double[] values = [.. arguments.Select(argument => argument.Number), .. new double[resultCount]];
            Run(values, width: 1);
            return [.. values[argumentCount..].Select(value => (Node)value)];
        }

        Node call = Node.Of(Op.Apply, arguments, this);
        return [.. Enumerable.Range(0, resultCount).Select(index => Node.Of(Op.Element, [call], index))];
    }

    /// <summary>A call for the mean of a model over some points. Each of the others follows its share.</summary>
    /// <param name="first">The arguments of the point that has the rest of the shares.</param>
    /// <param name="others">The share and the arguments of each other point.</param>
    public Node Average(Node[] first, IEnumerable<(Node Share, Node[] Arguments)> others)
    {
        Node[] arguments = [.. first, .. others.SelectMany(other => other.Arguments.Prepend(other.Share))];
        ofAverages ??= new LaneProcedure(arguments.Length, resultCount, newSolver) { Seconds = Seconds };
        return Node.Of(Op.Apply, arguments, ofAverages);
    }

    /// <summary>Whether a solver's arguments give a share to any point but the first, of so many numbers.</summary>
    public static bool IsAverage(ReadOnlySpan<double> arguments, int count)
    {
        for (int share = count; share < arguments.Length; share += 1 + count)
        {
            if (arguments[share] != 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="vectors">A vector for each argument, and then room for a vector for each result.</param>
    /// <param name="width">The numbers in a vector.</param>
    public void Run(Span<double> vectors, int width)
    {
        CachingSolver solver = idle.TryTake(out CachingSolver? spare)
            ? spare
            : new CachingSolver(newSolver(), argumentCount, resultCount);
        for (int lane = 0; lane < width; lane++)
        {
            for (int i = 0; i < argumentCount; i++)
            {
                solver.Arguments[i] = vectors[(i * width) + lane];
            }

            ReadOnlySpan<double> results = solver.Solve();
            for (int i = 0; i < resultCount; i++)
            {
                vectors[((argumentCount + i) * width) + lane] = results[i];
            }
        }

        idle.Add(solver);
    }

    /// <summary>Remembers recent answers, since idle lanes, reruns and searches ask the same again and again.</summary>
    private sealed class CachingSolver(ILaneSolver solver, int argumentCount, int resultCount)
    {
        private const int MostArgumentsKept = 1 << 14;

        private readonly double[]?[] entries =
            new double[]?[Math.Clamp(MostArgumentsKept / (1 + argumentCount), 8, 256)];

        public double[] Arguments { get; } = new double[argumentCount];

        public ReadOnlySpan<double> Solve()
        {
            ReadOnlySpan<byte> key = MemoryMarshal.AsBytes(Arguments.AsSpan());
            HashCode hash = default;
            hash.AddBytes(key);
            ref double[]? entry = ref entries[(uint)hash.ToHashCode() % entries.Length];
            if (entry is null || !MemoryMarshal.AsBytes(entry.AsSpan()).StartsWith(key))
            {
                entry ??= new double[argumentCount + resultCount];
                Arguments.CopyTo(entry, 0);
                solver.Solve(Arguments, entry.AsSpan(argumentCount));
            }

            return entry.AsSpan(argumentCount);
        }
    }
}
