namespace HpcSweep.Compiler;

/// <summary>Sums over the stages of a step.</summary>
internal static class Stages
{
    // Enough sums at once that none waits for its last addition, and few enough to stay in registers.
    private const int StatesAtOnce = 8;

    /// <summary>
    /// Each state's stage values, weighted. The latest is added last, since it is ready last. The script is asked to
    /// apply a weight to several states in a row, so that it is loaded once for them.
    /// </summary>
    public static Node[] Weigh(Script script, double[] weights, IReadOnlyList<Node[]> stages, Node[]? start = null)
    {
        Node[] sums = [.. start ?? stages[0].Select(_ => (Node)0)];
        foreach (int[] states in Enumerable.Range(0, sums.Length).Chunk(StatesAtOnce))
        {
            foreach ((int stage, double weight) in weights.Index().Where(entry => entry.Item != 0))
            {
                foreach (int i in states.Where(i => !stages[stage][i].Is(0)))
                {
                    sums[i] = Node.Fma(weight, stages[stage][i], sums[i]);
                    script.ComputeNext([sums[i]]);
                }
            }
        }

        return sums;
    }

    /// <summary>A step's last stages are at its very end, which may be a time switch.</summary>
    public static Node TimeAt(this StepStart start, double share) => share switch
    {
        0 => start.Time,
        1 => start.EndTime,
        _ => Node.Fma(share, start.Length, start.Time),
    };
}
