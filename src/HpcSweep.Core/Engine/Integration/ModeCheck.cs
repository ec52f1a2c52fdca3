using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcSweep.Compiler;
using HpcSweep.Matrices;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace HpcSweep.Engine;

/// <summary>
/// Looks for modes that the stiff method steps over though they grow, or are slow to die. It damps whatever is much
/// faster than its step, and its error estimate stays tiny. So a scout hands in its Jacobian now and then. A quick
/// count clears most of them, eight at a time, and only the rest have their eigenvalues found.
/// </summary>
internal sealed class ModeCheck
{
    private const int Places = 8;

    // A step of this many radians, or of as many factors of e, is still followed well once it is halved.
    private const double LongestFollowed = 3;

    // A mode outlives the run, or a step, if it decays by fewer factors of e than these.
    private const double DecayInRun = 10;
    private const double DecayInStep = 0.3;

    // Even a large swing no longer shows in an output after this many.
    private const double DecayToVanish = 14;

    // What decays by more in one step is rightly damped.
    private const double MostDecayInStep = 6;

    // Beside the largest entry, a rate this small may be a rounded zero.
    private const double RoundedZero = 1e-13;

    // A scout spends about this many steps' work on checks, within bounds on their number.
    private const double StepsToSpend = 12;
    private const double FewestChecks = 3;
    private const double MostChecks = 8;
    private const double StepsOfLongScout = 160;
    private const int RatesToTry = 3;

    // Rates that vary in time can make an equilibrium unstable for a spell, which the states give no sign of. Steps are
    // kept short enough to see such a function at work, so several fall in any spell, and a pulse may be the briefest.
    private const double StepsBetweenWithWaves = 3;
    private const double StepsBetweenWithPulses = 1;

    // Over the cube of a block's size, in operations of the kernel.
    private const double CostOfCount = 5;

    // Larger blocks are cleared by a bound where they can be, and the largest have only that.
    private const int LargestWithoutBound = 48;
    private const int LargestForEigenvalues = 200;

    // Modes hide where little happens. There steps grow to this share of the duration, and each is then checked.
    private const double LongShare = 1.0 / 16;

    private readonly (LocalJacobian.Block Shape, double[] Values, RouthTest? Test)[] blocks;
    private readonly Dictionary<LocalJacobian.Block, GrowthBound> bounds;
    private readonly Spectrum spectrum;
    private readonly double[] matrix;
    private readonly Mesh[] meshes = new Mesh[Places];
    private readonly double[] fastestFollowed = new double[Places];
    private readonly double[] lastingDecay = new double[Places];
    private readonly double[] lingeringDecay = new double[Places];
    private readonly double checks;
    private readonly double stepsBetween;
    private readonly bool checksLongSteps;
    private int waiting;

    public ModeCheck(VaryingRoutines steps, Smoothness smoothness)
    {
        LocalJacobian.Block[] shapes = steps.Jacobian!.Value.Blocks;
        blocks = Array.ConvertAll(shapes, shape => (
            shape,
            new double[shape.Entries.Length * Places],
            shape.Size <= RouthTest.LargestSize ? new RouthTest(shape.Size) : null));
        bounds = shapes.Where(shape => shape.Size > LargestWithoutBound).ToDictionary(x => x, x => new GrowthBound(x));
        int largest = shapes.Select(shape => Math.Min(shape.Size, LargestForEigenvalues)).DefaultIfEmpty(1).Max();
        spectrum = new Spectrum(largest);
        matrix = new double[largest * largest];
        checks = ChecksIn(steps);
        checksLongSteps = largest <= RouthTest.LargestSize;
        stepsBetween = smoothness switch
        {
            { HasPulses: true } when checksLongSteps => StepsBetweenWithPulses,
            { HasWaves: true } when checksLongSteps => StepsBetweenWithWaves,
            _ => StepsOfLongScout / checks,
        };
    }

    /// <summary>Roughly the operations that a scout spends on checks.</summary>
    public static double OperationsOfScout(VaryingRoutines steps) => ChecksIn(steps) * OperationsOfOne(steps);

    /// <summary>The count of steps and the time, of which the first to come brings the next check.</summary>
    public (double Steps, double Time) After(double taken, double time, double step, double duration) => (
        taken + (checksLongSteps && step >= LongShare * duration ? 1 : stepsBetween),
        time + (duration / checks));

    /// <summary>Drops what a cancelled batch has left behind.</summary>
    public void Clear() => waiting = 0;

    /// <summary>Takes a lane's Jacobian, which must have been filled in for the step that it has just taken.</summary>
    /// <param name="frame">The vector.</param>
    /// <param name="lane">The lane.</param>
    /// <param name="mesh">Takes what is found.</param>
    /// <param name="step">The length of that step.</param>
    /// <param name="duration">The length of the run.</param>
    /// <param name="timeToReading">From the start to the next time at which outputs are known to be read.</param>
    public void Add(Frame frame, int lane, Mesh mesh, double step, double duration, double timeToReading)
    {
        foreach ((LocalJacobian.Block shape, double[] values, _) in blocks)
        {
            // A block's slots lie side by side.
            ReadOnlySpan<double> entries = frame.From(shape.Entries[0].Value, shape.Entries.Length);
            for (int from = lane, to = waiting; from < entries.Length; from += frame.Width, to += Places)
            {
                values[to] = entries[from];
            }
        }

        meshes[waiting] = mesh;
        fastestFollowed[waiting] = LongestFollowed / step;
        lastingDecay[waiting] = DecayInRun / duration;
        double decayInStep = Math.Clamp(DecayToVanish * step / timeToReading, DecayInStep, MostDecayInStep);
        lingeringDecay[waiting] = decayInStep / step;
        if (++waiting == Places)
        {
            Finish();
        }
    }

    /// <summary>Judges the Jacobians that wait, and notes what it finds in their meshes.</summary>
    public void Finish()
    {
        foreach ((LocalJacobian.Block shape, double[] values, RouthTest? test) in blocks)
        {
            int all = (1 << waiting) - 1;
            int suspects = test is null || all == 0 ? all : all & Screen(shape, values, test);
            foreach (int place in new LaneSet(suspects))
            {
                Examine(shape, values, place);
            }
        }

        waiting = 0;
    }

    private static double OperationsOfOne(VaryingRoutines steps) => steps.Jacobian!.Value.Blocks.Sum(block =>
        block.Size > LargestWithoutBound
            ? steps.OperationsPerStep
            : CostOfCount * block.Size * block.Size * block.Size);

    private static double ChecksIn(VaryingRoutines steps) =>
        Math.Clamp(StepsToSpend * steps.OperationsPerStep / OperationsOfOne(steps), FewestChecks, MostChecks);

    // A place is clear if every mode that decays more slowly than some rate lies in a disc. That starts at the rate,
    // and cuts the imaginary axis at the fastest swing that is followed. A harmless mode may lie in a corner beside it,
    // so faster rates are tried too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindClear(RouthTest test, Lanes decay, Lanes fastest)
    {
        const int AllPlaces = (1 << Places) - 1;
        int clear = 0;
        for (int tried = 0; tried < RatesToTry && clear != AllPlaces; tried++)
        {
            Lanes lingering = test.CountGrowingModes();
            Lanes followed = test.CountInDisc(diameter: decay + (fastest * fastest / decay));
            clear |= (int)Vector512.Equals(lingering, followed).ExtractMostSignificantBits();
            test.MoveRight(decay / 2);
            decay *= 1.5;
        }

        return clear;
    }

    // Gives the places that may have a lingering mode which their step does not follow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Screen(LocalJacobian.Block shape, double[] values, RouthTest test)
    {
        ReadOnlySpan<Lanes> entries = MemoryMarshal.Cast<double, Lanes>(values);
        Lanes decay = Vector512.Create(lingeringDecay);
        Lanes largest = decay;
        foreach (Lanes entry in entries)
        {
            largest = Vector512.Max(largest, Vector512.Abs(entry));
        }

        decay = Vector512.Max(decay, largest * RoundedZero);
        Lanes unit = Lanes.One / Vector512.Sqrt(decay * largest);
        Span<Lanes> shifted = test.Entries;
        shifted.Clear();
        for (int i = 0; i < entries.Length; i++)
        {
            shifted[(shape.Entries[i].Row * shape.Size) + shape.Entries[i].Column] = entries[i] * unit;
        }

        for (int i = 0; i < shape.Size; i++)
        {
            shifted[(i * shape.Size) + i] += decay * unit;
        }

        test.Expand();
        return ~FindClear(test, decay * unit, Vector512.Create(fastestFollowed) * unit);
    }

    private void Examine(LocalJacobian.Block shape, double[] values, int place)
    {
        double pace = bounds.TryGetValue(shape, out GrowthBound? bound)
            ? bound.PaceFrom(fastestFollowed[place], values.AsSpan(place), Places)
            : double.PositiveInfinity;
        if (pace <= fastestFollowed[place])
        {
            return;
        }

        if (shape.Size > LargestForEigenvalues)
        {
            meshes[place].NoteHiddenMode(pace, lastsThroughRun: true);
            return;
        }

        foreach (Complex mode in CollectionsMarshal.AsSpan(FindEigenvalues(shape, values, place)))
        {
            bool lasts = -mode.Real < lastingDecay[place] && Spectrum.Modulus(mode) > fastestFollowed[place];
            if (lasts || (-mode.Real < lingeringDecay[place] && mode.Imaginary > fastestFollowed[place]))
            {
                meshes[place].NoteHiddenMode(Spectrum.Modulus(mode), lasts);
            }
        }
    }

    private List<Complex>? FindEigenvalues(LocalJacobian.Block shape, double[] values, int place)
    {
        Span<double> entries = matrix.AsSpan(0, shape.Size * shape.Size);
        entries.Clear();
        for (int i = 0; i < shape.Entries.Length; i++)
        {
            entries[(shape.Entries[i].Column * shape.Size) + shape.Entries[i].Row] = values[(i * Places) + place];
        }

        return spectrum.All(entries, shape.Size);
    }
}
