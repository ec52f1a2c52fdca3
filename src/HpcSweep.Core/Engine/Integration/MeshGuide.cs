using System.Runtime.CompilerServices;
using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Records the steps of the scouts in one vector, and gives each replay its next waypoint.</summary>
/// <param name="frame">The vector.</param>
/// <param name="time">The time that each lane has reached.</param>
/// <param name="waypoint">Takes the end of each replay's next step.</param>
/// <param name="plans">Each lane's plan.</param>
internal sealed unsafe class MeshGuide(Frame frame, Slot time, Slot waypoint, VaryingPlan[] plans)
{
    // A waypoint counts as passed from this share of a step before it, so that no sliver of a step is left.
    private const double Sliver = 0.1;

    private readonly double* reached = frame.AddressOf(time);
    private readonly double* waypoints = frame.AddressOf(waypoint);

    // They are read at every step, so they are kept side by side.
    private readonly AlignedBuffer bookmarks = new(2 * frame.Width);

    /// <summary>The lanes whose latest plan is that of a scout.</summary>
    public int Scouts { get; private set; }

    private double** Places => (double**)bookmarks.Address;

    private double** Limits => Places + frame.Width;

    public void Load(int lane, VaryingPlan plan)
    {
        Scouts = (Scouts & ~(1 << lane)) | ((plan.IsScout ? 1 : 0) << lane);
        Places[lane] = plan.Mesh.Place;
        Limits[lane] = plan.Mesh.Limit;
        waypoints[lane] = double.PositiveInfinity;
    }

    public void Unload(int lanes)
    {
        Record(lanes & Scouts);
        foreach (int lane in new LaneSet(lanes))
        {
            plans[lane].Mesh.Place = Places[lane];
        }
    }

    /// <summary>Moves replays on to times that no whole step has led to, such as that of an event.</summary>
    public void Seek(int lanes)
    {
        foreach (int lane in new LaneSet(lanes & ~Scouts))
        {
            double* next = Places[lane];
            while (next[0] - reached[lane] < Sliver * (next[0] - next[-1]))
            {
                next++;
            }

            Places[lane] = next;
        }
    }

    /// <summary>Takes note of the time that some lanes have reached.</summary>
    public void Follow(int lanes)
    {
        Lead(lanes & ~Scouts);
        Record(lanes & Scouts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Lead(int replays)
    {
        double** all = Places;
        double* now = reached;
        double* ends = waypoints;
        foreach (int lane in new LaneSet(replays))
        {
            double* next = all[lane];
            next += *next <= now[lane] ? 1 : 0;
            ends[lane] = *next;
            all[lane] = next;
        }
    }

    // After a rejected step, the time is the last one again.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(int scouts)
    {
        double** all = Places;
        double** limits = Limits;
        double* now = reached;
        int full = 0;
        foreach (int lane in new LaneSet(scouts))
        {
            double* last = all[lane];
            last[1] = now[lane];
            all[lane] = last + (now[lane] > *last ? 1 : 0);
            full |= last >= limits[lane] ? 1 << lane : 0;
        }

        if (full != 0)
        {
            MakeRoom(full);
        }
    }

    private void MakeRoom(int lanes)
    {
        foreach (int lane in new LaneSet(lanes))
        {
            plans[lane].Mesh.Place = Places[lane];
            plans[lane].Mesh.MakeRoom();
            Load(lane, plans[lane]);
        }
    }
}
