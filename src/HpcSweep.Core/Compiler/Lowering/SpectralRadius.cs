using System.Collections.Concurrent;
using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>The function <c>spectral_radius</c>, as a node.</summary>
internal sealed class SpectralRadius(int size) : ILaneSolver
{
    // With one procedure for each size, equal calls in a graph are one node.
    private static readonly ConcurrentDictionary<int, LaneProcedure> Procedures = [];

    private readonly Spectrum spectrum = new(size);

    public static Node Of(Node[] cells) =>
        Procedures.GetOrAdd((int)Math.Sqrt(cells.Length), NewProcedure).Call(cells)[0];

    public void Solve(ReadOnlySpan<double> arguments, Span<double> results) =>
        results[0] = spectrum.Radius(arguments, size);

    private static LaneProcedure NewProcedure(int size) =>
        new(size * size, 1, () => new SpectralRadius(size)) { Seconds = Spectrum.SecondsFor(size) };
}
