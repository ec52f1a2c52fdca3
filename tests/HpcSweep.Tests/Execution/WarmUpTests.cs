using HpcSweep.Execution;

namespace HpcSweep.Tests.Execution;

public sealed class WarmUpTests
{
    // Nobody waits for the rehearsal, so a fault in it would only show as a slower start.
    [Fact]
    public void The_rehearsal_runs_to_its_end()
    {
        RunSummary summary = WarmUp.Compute();

        Assert.Equal(summary.RowCount, summary.Tally.Statuses()[0]);
        Assert.Empty(summary.Warnings);
    }
}
