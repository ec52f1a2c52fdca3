using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>The classical fourth-order Runge-Kutta step, as a graph.</summary>
internal sealed class RungeKutta4
{
    private readonly Slot time;
    private readonly Slot[] states;
    private readonly LinearForm[] rates;
    private readonly bool[] feedsRates;

    public RungeKutta4(Slot time, Slot[] states, LinearForm[] rates)
    {
        this.time = time;
        this.states = states;
        this.rates = rates;
        HashSet<Node> used = [.. Traversal.Moving(rates.SelectMany(rate => rate.Atoms))];
        feedsRates = Array.ConvertAll(states, used.Contains);
    }

    /// <summary>Writes into the states where <paramref name="y"/> is after a step of <paramref name="h"/>.</summary>
    public void Step(Script script, Node[] y, Node start, Node h, Node end)
    {
        Node middle = Fma(h, 0.5, start);
        Node[] times = [start, middle, middle, end];
        StateStep[] steps = [.. y.Select((value, i) => StateStep.Begin(value, h, rates[i], feedsRates[i]))];
        for (int stage = 0; stage < times.Length; stage++)
        {
            Substitution there = new Substitution().Replace(time, times[stage]);
            foreach ((Slot state, StateStep step) in states.Zip(steps))
            {
                there.Replace(state, step.Value);
            }

            foreach ((LinearForm rate, StateStep step) in rates.Zip(steps))
            {
                step.Take(stage, rate.With(there));
                script.ComputeNext([step.Value, step.Sum]);
            }
        }

        script.Set(states, steps.Select(step => step.Value));
    }
}
