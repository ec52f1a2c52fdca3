using HpcSweep.Language;

namespace HpcSweep;

/// <summary>How serious a <see cref="Diagnostic"/> is.</summary>
public enum Severity
{
    /// <summary>Something worth knowing, such as which columns of a table were taken as parameters.</summary>
    Note,

    /// <summary>A likely mistake that does not stop the sweep.</summary>
    Warning,

    /// <summary>A mistake that stops the sweep.</summary>
    Error,
}

/// <summary>A message for the author of a sweep, with the place that it is about.</summary>
public sealed class Diagnostic
{
    internal Diagnostic(Severity severity, string message, Place? place = null, string? hint = null)
    {
        Severity = severity;
        Message = message;
        Place = place;
        Hint = hint;
    }

    /// <summary>How serious it is.</summary>
    public Severity Severity { get; }

    /// <summary>What is wrong.</summary>
    public string Message { get; }

    /// <summary>What to do about it, if there is a known remedy.</summary>
    public string? Hint { get; }

    /// <summary>The file that it is about, if any.</summary>
    public string? File => Place?.File;

    /// <summary>The line in <see cref="File"/>, counted from 1.</summary>
    public int? Line => Place?.Line;

    /// <summary>The column in <see cref="Line"/>, counted from 1.</summary>
    public int? Column => Place?.Column;

    internal Place? Place { get; }

    /// <summary>The message as the command line prints it.</summary>
    public override string ToString() => DiagnosticText.Render(this);

    internal static Diagnostic Error(string message, Place? place = null, string? hint = null) =>
        new(Severity.Error, message, place, hint);

    internal static Diagnostic Warning(string message, Place? place = null, string? hint = null) =>
        new(Severity.Warning, message, place, hint);
}
