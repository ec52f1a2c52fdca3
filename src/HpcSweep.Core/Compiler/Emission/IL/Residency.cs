namespace HpcSweep.Compiler;

/// <summary>
/// Decides which values wait in a register from one use to the next, because the JIT spills badly.
/// Every such wait saves a load, so the shortest are granted first, for as long as registers are free throughout.
/// </summary>
internal sealed class Residency
{
    // A computed value that leaves its register also costs a store, and the delay of reading that back.
    private const double SpillInLoads = 2;

    private readonly Schedule schedule;
    private readonly int vectors;
    private readonly Dictionary<Node, List<int>> touches = [];
    private readonly Dictionary<Node, int> writes = [];
    private readonly HashSet<Node> computed = [];
    private readonly HashSet<Node> spilled = [];
    private readonly HashSet<Node> carried = [];
    private readonly HashSet<Node>?[] keptAfter;
    private readonly int[] freeAfter;

    /// <param name="schedule">The jobs.</param>
    /// <param name="vectors">How many vectors do each job.</param>
    /// <param name="fences">The positions of the jobs into which no register survives.</param>
    /// <param name="loops">Whether the first job follows the last.</param>
    public Residency(Schedule schedule, int vectors, IEnumerable<int> fences, bool loops)
    {
        this.schedule = schedule;
        this.vectors = vectors;
        keptAfter = new HashSet<Node>?[schedule.Jobs.Count];
        freeAfter = new int[schedule.Jobs.Count];
        Array.Fill(freeAfter, Processor.Registers);
        foreach (int fence in fences)
        {
            freeAfter[(fence + freeAfter.Length - 1) % freeAfter.Length] = 0;
        }

        FindTouches();
        foreach (Wait wait in Waits(loops).OrderBy(wait => wait.Cost))
        {
            Decide(wait);
        }
    }

    /// <summary>The values that are in registers from one round of the loop to the next.</summary>
    public IEnumerable<Node> Carried => carried;

    public bool IsCarried(Node value) => carried.Contains(value);

    /// <summary>Whether a computed value needs a place in memory too.</summary>
    public bool IsSpilled(Node value) => spilled.Contains(value);

    public bool IsKeptAfter(int position, Node value) => keptAfter[position]?.Contains(value) == true;

    public bool IsLastUse(int position, Node value) => touches[value][^1] == position;

    private void FindTouches()
    {
        for (int position = 0; position < schedule.Jobs.Count; position++)
        {
            Job job = schedule.Jobs[position];
            foreach (Node input in schedule.Inputs(job).Distinct())
            {
                touches.TryAdd(input, []);
                touches[input].Add(position);
            }

            if (job.Slot is null)
            {
                touches[job.Value] = [position];
                computed.Add(job.Value);
            }
            else
            {
                writes[job.Slot] = position;
            }
        }
    }

    private List<Wait> Waits(bool loops)
    {
        var waits = new List<Wait>();
        foreach ((Node value, List<int> positions) in touches.Where(entry => entry.Key.ElementCount == 0))
        {
            bool isComputed = computed.Contains(value);
            double saving = isComputed ? 1 + (SpillInLoads / (positions.Count - 1)) : 1;
            for (int i = 1; i < positions.Count; i++)
            {
                waits.Add(new Wait(value, positions[i - 1], positions[i], saving));
            }

            if (loops && !isComputed)
            {
                bool isWritten = writes.TryGetValue(value, out int write);
                int nextRound = freeAfter.Length + positions[0];
                waits.Add(new Wait(value, isWritten ? write : positions[^1], nextRound, isWritten ? SpillInLoads : 1));
            }
        }

        return waits;
    }

    private void Decide(Wait wait)
    {
        int needed = wait.Value.Level <= Level.Bundle ? 1 : vectors;
        for (int position = wait.From; position < wait.To; position++)
        {
            if (freeAfter[position % freeAfter.Length] < needed)
            {
                spilled.Add(wait.Value);
                return;
            }
        }

        for (int position = wait.From; position < wait.To; position++)
        {
            freeAfter[position % freeAfter.Length] -= needed;
        }

        (keptAfter[wait.From] ??= []).Add(wait.Value);
        if (wait.To >= freeAfter.Length)
        {
            carried.Add(wait.Value);
        }
    }

    private sealed record Wait(Node Value, int From, int To, double LoadsSaved)
    {
        public double Cost => (To - From) / LoadsSaved;
    }
}
