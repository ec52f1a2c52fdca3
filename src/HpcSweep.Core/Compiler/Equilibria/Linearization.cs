using HpcSweep.Matrices;

namespace HpcSweep.Compiler;

/// <summary>One thread's rates and Jacobian of a <see cref="FrozenSystem"/>, at the point last moved to.</summary>
internal sealed class Linearization(FrozenSystem system)
{
    private readonly ScalarProgram.Evaluator evaluator = new(system.Program);
    private readonly double[] values = new double[system.Slopes.Entries.Length + system.States.Length];
    private readonly double[] slopes = new double[system.States.Length * system.FeedingCount];
    private readonly double[] part = new double[system.FeedingCount * system.FeedingCount];
    private readonly DenseLu lu = new(system.FeedingCount);
    private double shift;

    public int Size { get; } = system.States.Length;

    /// <inheritdoc cref="FrozenSystem.FeedingCount"/>
    public int FeedingCount { get; } = system.FeedingCount;

    public double[] Rates { get; } = new double[system.States.Length];

    /// <summary>The size of the terms of each rate, which its rounding noise follows.</summary>
    public double[] TermSizes { get; } = new double[system.States.Length];

    /// <summary>
    /// The states that rest exactly where they are, as the infected do where nobody ever was. They are left out of the
    /// linear systems, so that rounding cannot stir them. A state is released as soon as anything moves it.
    /// </summary>
    public bool[] IsResting { get; } = new bool[system.States.Length];

    /// <summary>The derivative of one state's rate in another state, which must not be a counter.</summary>
    public double this[int rate, int state] => slopes[(state * Size) + rate];

    public void Load(ReadOnlySpan<double> arguments) => evaluator.Load(arguments);

    /// <summary>The rates at some other point. What was found at the present one stays.</summary>
    public void RatesAt(ReadOnlySpan<double> point, Span<double> rates)
    {
        evaluator.Move(point);
        evaluator.Compute(FrozenSystem.RateList, rates);
    }

    public void MoveTo(ReadOnlySpan<double> point)
    {
        RatesAt(point, Rates);
        evaluator.Compute(FrozenSystem.SlopeList, values);
        system.Slopes.Fill(slopes, values);
        values.AsSpan(^Size).CopyTo(TermSizes);
        for (int state = 0; state < FeedingCount; state++)
        {
            for (int rate = 0; rate < Size; rate++)
            {
                double term = Math.Abs(this[rate, state] * point[state]);
                TermSizes[rate] += double.IsFinite(term) ? term : 0;
            }
        }

        while (ReleaseMovingStates())
        {
        }
    }

    /// <summary>The Jacobian of some states, column by column, in memory that the next call reuses.</summary>
    public Span<double> Among(List<int> states)
    {
        int next = 0;
        foreach (int column in states)
        {
            foreach (int row in states)
            {
                part[next++] = this[row, column];
            }
        }

        return part.AsSpan(0, next);
    }

    /// <summary>Prepares to solve (I / length - J) x = b, as an implicit step of that length must.</summary>
    public void Factor(double length)
    {
        shift = 1 / length;
        Span<double> matrix = lu.Begin(FeedingCount);
        for (int column = 0; column < FeedingCount; column++)
        {
            for (int row = 0; row < FeedingCount; row++)
            {
                matrix[(column * FeedingCount) + row] = (row == column ? shift : 0) - SlopeForStep(row, column);
            }
        }

        lu.Factor();
    }

    /// <summary>The counters are solved for last, so that their large values round nothing else.</summary>
    public void Solve(Span<double> x)
    {
        lu.Solve(x);
        for (int counter = FeedingCount; counter < Size; counter++)
        {
            for (int state = 0; state < FeedingCount; state++)
            {
                x[counter] += SlopeForStep(counter, state) * x[state];
            }

            x[counter] /= shift;
        }
    }

    // A root has an infinite slope at zero, which only the first step away from there meets.
    private double SlopeForStep(int rate, int state) =>
        !IsResting[state] && double.IsFinite(this[rate, state]) ? this[rate, state] : 0;

    private bool ReleaseMovingStates()
    {
        bool hasReleased = false;
        for (int state = 0; state < Size; state++)
        {
            if (IsResting[state] && (Rates[state] != 0 || IsFed(state)))
            {
                IsResting[state] = false;
                hasReleased = true;
            }
        }

        return hasReleased;
    }

    private bool IsFed(int state)
    {
        for (int other = 0; other < FeedingCount; other++)
        {
            if (SlopeForStep(state, other) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
