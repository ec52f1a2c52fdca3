using HpcSweep.Cli.Output;

namespace HpcSweep.Cli.Arguments;

/// <summary>A command. Attributes on it and on its properties give its syntax and help.</summary>
internal interface IVerb
{
    /// <summary>Whole command lines, for the help.</summary>
    IEnumerable<string> Examples { get; }

    /// <summary>Does the work and gives the exit status. Bad input is a <see cref="SweepException"/>.</summary>
    int Execute(Terminal terminal, CancellationToken cancellation);
}
