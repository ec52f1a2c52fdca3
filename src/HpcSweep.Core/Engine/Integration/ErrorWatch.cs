using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>
/// Lets each set of a vector estimate the error of some of its fixed steps: the first of a piece, one now and then, and
/// one at the end. Which steps those are depends on the set alone.
/// </summary>
internal sealed class ErrorWatch(TrajectoryProgram program, Frame frame)
{
    // A watch costs as much as two steps or so, and more where the rates are cheap. It is then made half as often.
    private const int UsualStride = 64;
    private const int StepsInCostlyWatch = 3;

    // A pulse in time could pass between watches that are far apart.
    private const int StrideWithPulses = 8;

    // What a start or an event puts out of balance has often settled after this many steps.
    private const int StepsOfTransient = 8;
    private const int StepsToSecondWatch = 16;

    // Beyond these, the first steps of pieces are watched no more often than the others.
    private const int FreePieces = 8;

    private readonly FixedRoutines steps = (FixedRoutines)program.Stepping;
    private readonly int stride = program.Smoothness.HasPulses ? StrideWithPulses : StrideOf(program);
    private readonly int[] piecesWatched = new int[frame[program.Timetable.Time].Length];

    /// <summary>Prepares all lanes for a watch of the whole bundle, and gives the step of the next.</summary>
    public long Prepare(long step)
    {
        if (step == 0)
        {
            Array.Clear(piecesWatched);
        }

        frame[steps.StepsWatched].Fill(step == 0 ? StepsOfTransient : stride);

        // The stride is a power of two.
        return step == 0 ? Math.Min(stride, StepsToSecondWatch) : (step | (stride - 1L)) + 1;
    }

    /// <summary>Watches the lanes that have just passed a mark.</summary>
    public void WatchNewPieces(long step, int lanes)
    {
        int watched = 0;
        foreach (int lane in new LaneSet(lanes))
        {
            watched |= piecesWatched[lane] < FreePieces + (step / stride) ? 1 << lane : 0;
        }

        foreach (int lane in new LaneSet(watched))
        {
            piecesWatched[lane]++;
        }

        Watch(watched, StepsToSecondWatch);
    }

    /// <summary>Watches the lanes that have just taken their last step, for the steps since their last watch.</summary>
    public void WatchEnds(long step, int lanes) => Watch(lanes, ((step - 1) % stride) + 1);

    public double ErrorOf(int lane) => frame[steps.WatchedError][lane];

    private void Watch(int lanes, double weight)
    {
        if (lanes == 0)
        {
            return;
        }

        Span<double> weights = frame[steps.StepsWatched];
        weights.Clear();
        foreach (int lane in new LaneSet(lanes))
        {
            weights[lane] = weight;
        }

        steps.Watch.Run(frame);
    }

    private static int StrideOf(TrajectoryProgram program)
    {
        var steps = (FixedRoutines)program.Stepping;
        return steps.OperationsPerWatch > StepsInCostlyWatch * steps.OperationsPerStep ? 2 * UsualStride : UsualStride;
    }
}
