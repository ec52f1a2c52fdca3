using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// The control flow of a <see cref="LocatingStep"/> for one vector. Every loop here starts for all its lanes together,
/// so its count is each lane's own and the limits fall alike whatever the neighbours do.
/// </summary>
internal sealed class EventLocator(TrajectoryProgram program, Frame frame)
{
    private const int MostFiringsAtOnce = 10_000;
    private const int ProbesBeforeBisecting = 10;

    private readonly LocatingStep locating = program.Locating;

    public bool HalvesPieces { get; set; }

    public SeriesSampler? Sampler { get; set; }

    /// <summary>The start of a run is a mark too.</summary>
    public void Start(int lanes)
    {
        frame.SetLanes(locating.Active, lanes);
        frame.SetLanes(locating.Moving, lanes);
        program.Lifted.Prepare.Run(frame);
        program.Start.Run(frame);
        PassInstant();
        Sampler?.CatchUp(includingNow: true);
    }

    /// <summary>After a whole step, takes it again in some lanes. The others only learn the time.</summary>
    public void Retake(long step, int lanes, CancellationToken cancellation)
    {
        frame[program.Timetable.StepIndex].Fill(step);
        frame.SetLanes(locating.Moving, lanes);
        program.Rewind.Run(frame);
        if (lanes != 0 && program.Narrow is not null)
        {
            program.Depart.Run(frame);
        }

        while (frame.Lanes(locating.Moving) != 0)
        {
            cancellation.ThrowIfCancellationRequested();
            MoveToNextMark();
            Sampler?.CatchUp(includingNow: false);
            program.Arrive.Run(frame);
            PassInstant();
        }

        Sampler?.CatchUp(includingNow: true);
    }

    private void MoveToNextMark()
    {
        program.Aim.Run(frame);
        Probe();
        for (int probes = 1; program.Narrow is not null; probes++)
        {
            bool mustBisect = probes > ProbesBeforeBisecting && probes % 2 == 0;
            frame[locating.Search.MustBisect].Fill(mustBisect ? Node.True.Number : 0);
            program.Narrow.Run(frame);
            if (frame.Lanes(locating.Search.Probing) == 0)
            {
                break;
            }

            Probe();
        }
    }

    private void Probe()
    {
        if (HalvesPieces)
        {
            frame[program.Stepper.Half].Fill(1);
            program.Probe.Run(frame);
            frame[program.Stepper.Half].Fill(2);
        }

        program.Probe.Run(frame);
    }

    private void PassInstant()
    {
        if (program.FireNext is not null)
        {
            FireEvents(program.FireNext, program.Events);
        }

        program.Settle.Run(frame);
        program.Lifted.Refresh.Run(frame);
        program.Depart.Run(frame);
    }

    private void FireEvents(Routine fireNext, EventSet events)
    {
        int mostFirings = MostFiringsAtOnce + program.Model.EventTimes.Count;
        for (int firings = 0; firings < mostFirings; firings++)
        {
            fireNext.Run(frame);
            if (frame.Lanes(events.HasFired) == 0)
            {
                return;
            }
        }

        frame.SetLanes(events.IsStuck, frame.Lanes(events.IsStuck) | frame.Lanes(events.HasFired));
        frame.SetLanes(events.HasFired, 0);
    }
}
