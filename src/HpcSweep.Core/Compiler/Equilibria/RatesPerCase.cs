using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// F and V where there is infection. Times the infected states, they give exactly the present flows, less imported
/// cases. So where those states stand still the reproduction number is 1, however the model is spelt.
/// </summary>
internal sealed class RatesPerCase
{
    private readonly Secants secants;
    private readonly Secants withJumps;
    private readonly Node hasCases;
    private readonly Substitution fromAbove = new();
    private readonly Node[] cases;

    public RatesPerCase(Graph graph, Slot[] infected)
    {
        secants = new Secants(graph, infected);
        withJumps = new Secants(graph, infected, isExact: true);
        hasCases = Any(infected.Select(state => state > 0));
        foreach (Slot state in infected)
        {
            fromAbove.Replace(state, Select(state <= 0, ZeroLimit.Trace, state));
        }

        cases = Array.ConvertAll(infected, fromAbove.Apply);
    }

    /// <summary>A row for each flow, and a column for each infected state.</summary>
    public SparseMatrix Of(IReadOnlyList<Node> flows)
    {
        SparseMatrix perCase = secants.Of(flows).Map(fromAbove.Apply);
        if (flows.All(flow => secants.AtZero(flow).Equals(withJumps.AtZero(flow))))
        {
            return perCase;
        }

        // A flow such as if(I > 0, capacity, 0) is no import: the cases that are there share it.
        SparseMatrix shared = withJumps.Of(flows).Map(fromAbove.Apply);
        for (int row = 0; row < shared.Size; row++)
        {
            foreach ((int column, Node entry) in shared.Row(row))
            {
                perCase[row, column] = Select(hasCases, entry, perCase[row, column]);
            }
        }

        return perCase;
    }

    /// <summary>
    /// A term with two infected states, such as caution that hospital cases cause, is shared between them. This gives
    /// all of it to those that would infect others if they were the first cases.
    /// </summary>
    /// <param name="f">New infections for each case.</param>
    /// <param name="ofFirstCases">The same for the first cases.</param>
    public SparseMatrix CreditInfectious(SparseMatrix f, SparseMatrix ofFirstCases)
    {
        SparseMatrix credited = f.Map(entry => entry);
        foreach (int row in Enumerable.Range(0, f.Size).Where(row => f.Row(row).Count > 1))
        {
            Node Credit(int column) => Select(ofFirstCases[row, column] > 0, Larger(f[row, column], 0), 0);
            Node Flow(Func<int, Node> rate) =>
                f.Row(row).Keys.Aggregate((Node)0, (sum, k) => sum + (rate(k) * cases[k]));

            Node creditedFlow = Flow(Credit);
            Node scale = Flow(column => f[row, column]) / creditedFlow;
            foreach ((int column, Node entry) in f.Row(row))
            {
                credited[row, column] = Select(creditedFlow > 0, Credit(column) * scale, entry);
            }
        }

        return credited;
    }

    /// <summary>A loss that another state causes, as by crowding, is charged to the state that suffers it.</summary>
    /// <param name="v">Transitions for each case.</param>
    /// <param name="ofFirstCases">The same for the first cases. A wrong sign there is a fault, and must stay.</param>
    public SparseMatrix ChargeLosses(SparseMatrix v, SparseMatrix ofFirstCases)
    {
        SparseMatrix charged = v.Map(entry => entry);
        for (int row = 0; row < v.Size; row++)
        {
            foreach ((int column, Node entry) in v.Row(row).Where(entry => entry.Key != row))
            {
                Node isLoss = (entry > 0) & (ofFirstCases[row, column] <= 0);
                charged[row, column] = Select(isLoss, 0, entry);
                charged[row, row] += Select(isLoss, entry * (cases[column] / cases[row]), 0);
            }
        }

        return charged;
    }

    /// <summary>A loss that would go on with no cases at all is no import either, and is charged likewise.</summary>
    /// <param name="v">Transitions for each case.</param>
    /// <param name="rates">The derivatives of the infected states.</param>
    public SparseMatrix ChargeRemovals(SparseMatrix v, Node[] rates)
    {
        SparseMatrix charged = v.Map(entry => entry);
        foreach ((int row, Node left) in rates.Select(withJumps.AtZero).Index().Where(each => !each.Item.Is(0)))
        {
            charged[row, row] += Select(hasCases & (left < 0), -left / cases[row], 0);
        }

        return charged;
    }
}
