namespace HpcSweep.Engine;

/// <summary><paramref name="Summary"/> is a line for <c>check</c>; the warnings are for <c>run</c> too.</summary>
internal sealed record StepReport(string Summary, IReadOnlyList<Diagnostic> Warnings);
