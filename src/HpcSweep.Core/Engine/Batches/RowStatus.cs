namespace HpcSweep.Engine;

/// <summary>How a run ended, from best to worst. The values index the labels of the <c>status</c> column.</summary>
internal enum RowStatus
{
    Ok,
    Inexact,
    Stuck,
    Diverged,
}
