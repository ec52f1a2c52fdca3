namespace HpcSweep.Engine;

/// <summary>What the integrators of one thread have done.</summary>
internal sealed class IntegrationLog(int eventCount)
{
    /// <summary>The steps taken, summed over the sets.</summary>
    public long SetSteps { get; set; }

    /// <summary>For each event in file order, whether it has fired in any set.</summary>
    public bool[] EventsFired { get; } = new bool[eventCount];
}
