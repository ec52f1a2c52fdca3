using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// The times at which the steps of a set's trajectory end. A scout records them, and they are halved for each replay.
/// They are plain times, so a replay that finds an event a little elsewhere simply goes on to the next. It is reused.
/// </summary>
internal sealed unsafe class Mesh
{
    // This bounds the memory. Past the last time that is kept, a replay finds its own steps.
    private const int MostTimes = 8192;

    private AlignedBuffer times = new(256);
    private double* last;

    /// <summary>
    /// A scout's last time, or a replay's next one, after the last of which comes infinity. While the trajectory is in
    /// a lane, its <see cref="MeshGuide"/> has the true place.
    /// </summary>
    public double* Place { get; set; }

    /// <summary>A scout that has got to this place must ask for more room.</summary>
    public double* Limit => First + times.Length - 2;

    /// <summary>The rate of the fastest lasting mode that the steps were too long for; 0 if none was found.</summary>
    public double HiddenRate { get; private set; }

    /// <summary>Whether they were too long for a mode that outlives a step, whether or not it lasts.</summary>
    public bool HidesMode { get; private set; }

    private double* First => (double*)times.Address;

    public void Begin(double start)
    {
        Place = First;
        last = null;
        (*First, HiddenRate, HidesMode) = (start, 0, false);
    }

    public void NoteHiddenMode(double rate, bool lastsThroughRun) =>
        (HidesMode, HiddenRate) = (true, Math.Max(HiddenRate, lastsThroughRun ? rate : 0));

    /// <summary>Divides every step in two, and prepares for a replay from the start.</summary>
    public void Halve()
    {
        long steps = Math.Min((last is null ? Place : last) - First, (MostTimes / 2) - 1);
        if ((2 * steps) + 1 >= times.Length)
        {
            MakeRoom();
        }

        double* first = First;
        for (long i = steps; i > 0; i--)
        {
            (first[2 * i], first[(2 * i) - 1]) = (first[i], (first[i - 1] + first[i]) / 2);
        }

        Place = first + 1;
        last = first + (2 * steps);
        last[1] = double.PositiveInfinity;
    }

    /// <summary>Moves the times to where there is twice the room, or else forgets the last.</summary>
    public void MakeRoom()
    {
        if (times.Length == MostTimes)
        {
            Place = Limit - 1;
            return;
        }

        (AlignedBuffer old, long place) = (times, Place - First);
        times = new AlignedBuffer(2 * old.Length);
        old.Values.CopyTo(times.Values);
        Place = First + place;
    }
}
