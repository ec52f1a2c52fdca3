namespace HpcSweep.Engine;

/// <summary>How a search ended. The values index the labels of a threshold's status column.</summary>
internal enum SearchStatus
{
    Found,
    Multiple,
    AtStart,
    AtEnd,
    Never,
    Inexact,
    Diverged,
}

/// <summary>
/// One row's search for the first change: where a goal starts to hold, or where a <c>while</c> stops holding.
/// It is told of the scanned values in order, and then of the midpoints that it asks for.
/// </summary>
internal struct Bracket(bool isWhile, double tolerance)
{
    private double before = double.NaN;
    private double after = double.NaN;
    private bool changesBack;
    private bool isInexact;
    private bool hasFailed;

    /// <summary>The code of the first fault that left the condition missing where that may matter, or 0.</summary>
    public double Fault { get; private set; }

    public readonly double Midpoint => (before / 2) + (after / 2);

    public readonly bool IsOpen =>
        !hasFailed && Math.Abs(after - before) > tolerance && Midpoint != before && Midpoint != after;

    /// <summary>The threshold: always a value at which the condition was seen to hold. NaN if there is none.</summary>
    public readonly double Value => hasFailed ? double.NaN : (isWhile ? before : after);

    /// <summary>Where a row is run if the threshold applies. With no threshold, it is the last value tried.</summary>
    public readonly double AppliedValue => hasFailed || !double.IsNaN(Value) ? Value : (isWhile ? after : before);

    public readonly SearchStatus Status => this switch
    {
        { hasFailed: true } => SearchStatus.Diverged,
        { isInexact: true } => SearchStatus.Inexact,
        { Value: double.NaN } => SearchStatus.Never,
        { before: double.NaN } => SearchStatus.AtStart,
        { after: double.NaN } => SearchStatus.AtEnd,
        { changesBack: true } => SearchStatus.Multiple,
        _ => SearchStatus.Found,
    };

    public void Scan(double value, double condition, RowStatus status, double fault)
    {
        if (double.IsNaN(after))
        {
            Narrow(value, condition, status, fault);
        }
        else
        {
            changesBack |= !HasChanged(condition, status);
        }
    }

    public void Narrow(double value, double condition, RowStatus status, double fault)
    {
        Fault = Fault == 0 && status <= RowStatus.Inexact ? fault : Fault;
        hasFailed |= status > RowStatus.Inexact;
        isInexact |= status == RowStatus.Inexact;
        (before, after) = HasChanged(condition, status) ? (before, value) : (value, after);
    }

    private readonly bool HasChanged(double condition, RowStatus status)
    {
        bool holds = status <= RowStatus.Inexact && condition != 0 && !double.IsNaN(condition);
        return holds != isWhile;
    }
}
