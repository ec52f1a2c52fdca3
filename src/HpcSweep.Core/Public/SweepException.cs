namespace HpcSweep;

/// <summary>Thrown for bad input: a sweep file, a data file, an override or a result folder.</summary>
public sealed class SweepException : Exception
{
    internal SweepException(params IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join(Environment.NewLine, diagnostics))
    {
        Diagnostics = diagnostics;
    }

    /// <summary>Everything that was found wrong.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
