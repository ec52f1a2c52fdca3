namespace HpcSweep.Tests.Engine.Generated;

/// <summary>
/// Solves a model by very short RK4 steps, each checked by two half steps. It knows nothing of switches: it shortens
/// its step at each, and where the model slides it chatters to and fro.
/// </summary>
internal sealed class PlainSolution
{
    private const double LongestStep = 4e-3;
    private const double ShortestStep = 1e-10;
    private const double ChatteringStep = 1e-4;
    private const double ErrorInStep = 1e-13;
    private const int ShortStepsToChatter = 2000;

    private static readonly (double Share, double Weight)[] Stages =
        [(0, 1.0 / 6), (0.5, 1.0 / 3), (0.5, 1.0 / 3), (1, 1.0 / 6)];

    private readonly Formula[] rates;
    private int shortSteps;

    public PlainSolution(CompartmentModel model)
    {
        rates = [.. model.Rates, model.Integrand];
        Transfer? armed = model.Event;
        double[] y = [.. CompartmentModel.Initial, 0];
        double step = LongestStep;
        for (double t = 0; t < CompartmentModel.End;)
        {
            step = Math.Min(step, CompartmentModel.End - t);
            double[] next = Step(t + (step / 2), Step(t, y, step / 2), step / 2);
            bool fires = armed is not null && armed.Signal.At(t, y) <= 0 && armed.Signal.At(t + step, next) > 0;
            bool isShortest = step <= (Chatters ? ChatteringStep : ShortestStep);
            if (!isShortest && (fires || next.Zip(Step(t, y, step), (a, b) => Math.Abs(a - b)).Max() > ErrorInStep))
            {
                step /= 2;
                continue;
            }

            shortSteps += step < 1e3 * ShortestStep ? 1 : 0;
            (t, y, step) = (t + step, next, Math.Min(1.3 * step, LongestStep));
            HighestInfected = Math.Max(HighestInfected, y[1]);
            if (fires)
            {
                double moved = armed!.Share * y[armed.From];
                (y[armed.From], y[armed.To]) = (y[armed.From] - moved, y[armed.To] + moved);
                armed = armed.Repeats ? armed : null;
            }
        }

        Last = y;
    }

    /// <summary>The states at the end, and then the integral.</summary>
    public double[] Last { get; }

    public double HighestInfected { get; } = CompartmentModel.Initial[1];

    /// <summary>Whether it slid, and so has only about three correct digits.</summary>
    public bool Chatters => shortSteps > ShortStepsToChatter;

    private double[] Step(double t, double[] y, double h)
    {
        double[] end = [.. y];
        double[] point = [.. y];
        double[] slopes = new double[y.Length];
        foreach ((double share, double weight) in Stages)
        {
            for (int i = 0; i < y.Length; i++)
            {
                point[i] = y[i] + (share * h * slopes[i]);
            }

            for (int i = 0; i < y.Length; i++)
            {
                slopes[i] = rates[i].At(t + (share * h), point);
                end[i] += weight * h * slopes[i];
            }
        }

        return end;
    }
}
