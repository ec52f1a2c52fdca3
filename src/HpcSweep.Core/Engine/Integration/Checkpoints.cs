using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// The states of a long trajectory at a few of its scout's last steps, for the next to compare with. Over many steps
/// the errors in an output may cancel by luck, but they will not have vanished at all these times too.
/// </summary>
internal sealed class Checkpoints
{
    private const double Never = double.PositiveInfinity;
    private const int Kept = 4;
    private const double StepsToFirst = 32;
    private const double FewestStepsBetween = 8;
    private const double ShareBetween = 1.0 / 8;

    // A state that has died away, and is not read there, is measured against this share of its height.
    private const double TailShare = 0.1;

    // A replay finds an event a little elsewhere, but within this share of the step that begins at it.
    private const double SameMoment = 1e-4;

    private readonly double[] times = new double[Kept];
    private readonly double[] leeways = new double[Kept];
    private double[] states = [];
    private int recorded;
    private int next;

    /// <summary>The count of steps at which a scout is next recorded.</summary>
    public double NextSteps { get; private set; } = Never;

    /// <summary>A replay is next compared at the start of its first step that reaches this time.</summary>
    public double NextTime { get; private set; } = Never;

    /// <summary>The largest relative gap that the replay has shown. NaN if it has missed every checkpoint.</summary>
    public double Gap { get; private set; }

    public void BeginScout() => (recorded, NextSteps, NextTime) = (0, StepsToFirst, Never);

    public void BeginReplay()
    {
        (NextSteps, Gap) = (Never, recorded > 0 ? double.NaN : 0);
        AimAt(Math.Max(recorded - Kept, 0));
    }

    public void Record(Frame frame, int lane, VaryingRoutines routines, double taken)
    {
        Witness[] witnesses = routines.Witnesses;
        states = states.Length == 0 ? new double[Kept * witnesses.Length] : states;
        int place = recorded++ % Kept;
        times[place] = frame[routines.OriginTime][lane];
        leeways[place] = SameMoment * frame[routines.Stepper.Length][lane];
        for (int i = 0; i < witnesses.Length; i++)
        {
            states[(place * witnesses.Length) + i] = frame[witnesses[i].Origin][lane];
        }

        NextSteps = taken + Math.Max(FewestStepsBetween, ShareBetween * taken);
    }

    public void Compare(Frame frame, int lane, VaryingRoutines routines)
    {
        (Witness[] witnesses, int place) = (routines.Witnesses, next % Kept);
        AimAt(next + 1);

        if (!(Math.Abs(frame[routines.OriginTime][lane] - times[place]) <= leeways[place]))
        {
            return;
        }

        double largest = Gap > 0 ? Gap : 0;
        for (int i = 0; i < witnesses.Length; i++)
        {
            double own = frame[witnesses[i].Origin][lane];
            double floor = witnesses[i].IsReadInTails ? 0 : TailShare * frame[witnesses[i].Highest][lane];
            double size = double.MaxNative(Math.Abs(own), floor);
            ref double last = ref states[(place * witnesses.Length) + i];
            double gap = Math.Abs(own - last) / size;
            largest = gap > largest ? gap : largest;
            last = own;
        }

        Gap = largest;
    }

    private void AimAt(int number)
    {
        next = number;
        NextTime = number < recorded ? Math.BitIncrement(times[number % Kept] + leeways[number % Kept]) : Never;
    }
}
