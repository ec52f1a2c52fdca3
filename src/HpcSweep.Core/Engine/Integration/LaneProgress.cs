namespace HpcSweep.Engine;

/// <summary>What the inspections of one trajectory remember, while it is in a lane.</summary>
internal struct LaneProgress(Accuracy accuracy)
{
    // At a singularity the steps shrink to the last digits of the time, and may go on like that for ever.
    private const double StepsToCrawl = 1024;
    private const double CrawlShare = 1e-10;

    private readonly double stepsBetweenPaceChecks = StepsToCrawl * accuracy.Fineness;
    private double timeOfLastPaceCheck = double.NegativeInfinity;

    /// <summary>The count of steps at which it is next asked whether it crawls.</summary>
    public double NextPaceCheck { get; private set; } = StepsToCrawl * accuracy.Fineness;

    /// <summary>When a scout of the stiff method is next due for its <see cref="ModeCheck"/>.</summary>
    public (double Steps, double Time) NextModeCheck { get; set; } =
        (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Whether the many steps since the last check have hardly moved the time.</summary>
    public bool IsCrawling(double taken, double time, double start)
    {
        bool isCrawling = time - timeOfLastPaceCheck < CrawlShare * (time - start);
        (NextPaceCheck, timeOfLastPaceCheck) = (taken + stepsBetweenPaceChecks, time);
        return isCrawling;
    }
}
