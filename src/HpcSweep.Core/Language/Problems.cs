namespace HpcSweep.Language;

/// <summary>Collects diagnostics, so that one reading reports all of a file's mistakes.</summary>
internal sealed class Problems
{
    private const int MostOfAKind = 50;

    private readonly List<Diagnostic> errors = [];
    private readonly List<Diagnostic> remarks = [];

    // A rule for a group is read once for each element, but each of its mistakes is reported once.
    private readonly HashSet<(Severity, string, int, int)> reported = [];

    public bool HasErrors => errors.Count > 0;

    /// <summary>Whether so many errors were found that reading was broken off.</summary>
    public bool HasStopped => errors.Count >= MostOfAKind;

    public int ErrorCount => errors.Count;

    /// <summary>The warnings and notes.</summary>
    public IReadOnlyList<Diagnostic> Remarks => remarks;

    public bool HasError(string message) => errors.Exists(error => error.Message == message);

    public bool HasErrorAt(Place place) => reported.Contains((Severity.Error, place.File, place.Line, place.Column));

    public void Error(string message, Place? place, string? hint = null) => Add(Diagnostic.Error(message, place, hint));

    public void Warning(string message, Place? place, string? hint = null) =>
        Add(Diagnostic.Warning(message, place, hint));

    public void Note(string message)
    {
        if (!remarks.Exists(remark => remark.Message == message))
        {
            Add(new Diagnostic(Severity.Note, message));
        }
    }

    public void AddRange(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            Add(diagnostic);
        }
    }

    public void Add(Diagnostic diagnostic)
    {
        if (diagnostic.Place is { } place && !reported.Add((diagnostic.Severity, place.File, place.Line, place.Column)))
        {
            return;
        }

        if (diagnostic.Severity == Severity.Error)
        {
            errors.Add(diagnostic);
            if (HasStopped)
            {
                throw new SweepException([.. InFileOrder(), Diagnostic.Error($"stopped after {MostOfAKind} errors")]);
            }
        }
        else if (remarks.Count < MostOfAKind)
        {
            remarks.Add(diagnostic);
        }
    }

    /// <summary>The exception for an error after which reading cannot go on. It holds the earlier errors too.</summary>
    public SweepException Fatal(string message, Place? place, string? hint = null)
    {
        errors.Add(Diagnostic.Error(message, place, hint));
        return new SweepException(InFileOrder());
    }

    public void ThrowIfErrors()
    {
        if (HasErrors)
        {
            throw new SweepException(InFileOrder());
        }
    }

    private Diagnostic[] InFileOrder() =>
    [
        .. errors
            .GroupBy(error => error.File)
            .SelectMany(file => file.OrderBy(error => error.Line).ThenBy(error => error.Column)),
    ];
}
