using HpcSweep.Definition;
using HpcSweep.Matrices;
using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>The matrices of the <c>[infection]</c> table, as machine code.</summary>
internal sealed class InfectionMatrices
{
    private const double Rounding = 1e-13;

    // A run may leave an emptied state a little below zero, and F with it.
    private const double Undershoot = 1e-7;

    private readonly FrozenModel model;
    private readonly Slot[] infected;
    private readonly InfectionSlopes slopes;
    private readonly ZeroLimit withoutInfection;

    /// <param name="model">The model.</param>
    /// <param name="infection">The table.</param>
    /// <param name="isDiseaseFree">Whether the infected states are known to be zero.</param>
    /// <param name="isForGrowth">Whether F is to be empty, and taken from V.</param>
    public InfectionMatrices(FrozenModel model, Infection infection, bool isDiseaseFree, bool isForGrowth)
    {
        this.model = model;
        infected = [.. infection.States.Select(model.SlotOf)];
        slopes = new InfectionSlopes(model.Graph, infected);
        withoutInfection = new ZeroLimit(infected);
        var present = new ZeroLimit(isDiseaseFree ? infected : [], isExact: true);

        Dictionary<Slot, Node> derivatives = model.Equations.ToDictionary();
        Dictionary<string, Node> entering = (isForGrowth && isDiseaseFree ? [] : infection.New)
            .ToDictionary(x => x.Name, x => model.Lowerer.Number(x.Value));
        Node[] rates = Array.ConvertAll(infected, state => derivatives[state]);
        Node[] newInfections = [.. infection.States.Select(name => entering.GetValueOrDefault(name, 0))];
        SparseMatrix jacobian = slopes.Of(rates).Map(present.Of);
        SparseMatrix f = slopes.Of(newInfections).Map(present.Of);
        SparseMatrix v = Difference(f, jacobian);

        List<Node> faults =
        [
            .. FindDeadEnds(rates),
            .. FindUnlistedStages(rates, derivatives).Select(present.Of),
            .. isForGrowth ? [] : FindPersistence(newInfections).Concat(FindWrongSigns(f, v, jacobian)),
        ];
        if (!isDiseaseFree)
        {
            faults.AddRange(FindEndlessSlopes(f));
            (f, v) = AtPresent(f, v, newInfections, rates);
            faults.AddRange(isForGrowth ? [] : FindNegativeFlows(f, v));
        }

        (f, v) = isForGrowth ? (new SparseMatrix(Size), Difference(v, f)) : (f, v);
        NewInfections = new MatrixPattern(f);
        Transitions = new MatrixPattern(v);
        Entrances = [.. Enumerable.Range(0, Size).Where(row => f.Row(row).Count > 0)];
        Node[] values = [.. NewInfections.Entries, .. Transitions.Entries, Fault.First(faults)];
        Program = new ScalarProgram(model.Graph, [], values, [.. Transitions.Entries.Select(new Remainders().Of)]);
    }

    public int Size => infected.Length;

    /// <summary>F.</summary>
    public MatrixPattern NewInfections { get; }

    /// <summary>V.</summary>
    public MatrixPattern Transitions { get; }

    /// <summary>The states that new infections enter.</summary>
    public int[] Entrances { get; }

    /// <summary>Gives the entries of F, those of V, and the code of a fault; then the remainders of V.</summary>
    public ScalarProgram Program { get; }

    private int ValueCount => NewInfections.Places.Length + Transitions.Places.Length + 1;

    public Fault FaultAt(FaultKind kind, int row) => new(kind, State: model.NumberOf(infected[row]));

    // New infections that are written twice, in two ways, cancel only to within rounding.
    private static SparseMatrix Difference(SparseMatrix f, SparseMatrix jacobian)
    {
        SparseMatrix v = jacobian.Map(entry => -entry);
        for (int row = 0; row < f.Size; row++)
        {
            foreach ((int column, Node entry) in f.Row(row))
            {
                Node rest = entry.Equals(jacobian[row, column]) ? 0 : entry - jacobian[row, column];
                v[row, column] = Select(Abs(rest) <= Rounding * Abs(entry), 0, rest);
            }
        }

        return v;
    }

    // The matrices of the first cases tell who infects whom. Infection that is present changes the rates.
    private (SparseMatrix F, SparseMatrix V) AtPresent(SparseMatrix f, SparseMatrix v, Node[] entering, Node[] rates)
    {
        var perCase = new RatesPerCase(model.Graph, infected);
        SparseMatrix infecting = perCase.Of(entering);
        SparseMatrix moving = Difference(infecting, perCase.Of(rates));
        return (perCase.CreditInfectious(infecting, f), perCase.ChargeRemovals(perCase.ChargeLosses(moving, v), rates));
    }

    // As with a root of the infected, each case causes more the fewer there are, without limit.
    private IEnumerable<Node> FindEndlessSlopes(SparseMatrix f) =>
        from column in Enumerable.Range(0, Size)
        let caused = Enumerable.Range(0, Size).Aggregate((Node)0, (sum, row) => sum + f[row, column])
        let isEndless = (infected[column] <= 0) & (caused > double.MaxValue)
        select Select(isEndless, new Fault(FaultKind.SlopeNotFinite).Code, 0);

    // The pivots of V find every trap, but the growth rate has no V and must still refuse a counter.
    private IEnumerable<Node> FindDeadEnds(Node[] rates) =>
        from row in Enumerable.Range(0, Size)
        where !Traversal.Moving(rates[row]).Contains(infected[row])
        select (Node)FaultAt(FaultKind.NoWayOut, row).Code;

    // A state that leads to infection by itself is a stage of it, unless it is a stock from which cases are imported.
    private IEnumerable<Node> FindUnlistedStages(Node[] rates, Dictionary<Slot, Node> derivatives)
    {
        Node[] leftOver = Array.ConvertAll(rates, withoutInfection.Of);
        foreach (Slot state in derivatives.Keys.Except(infected).Intersect(Traversal.Moving(leftOver).OfType<Slot>()))
        {
            Node leadsToInfection = Any(leftOver.Select(new Slopes([new(state, 1)]).Of).Select(slope => slope > 0));
            Node followsInfection = Any(slopes.Of([derivatives[state]]).Row(0).Values.Select(slope => slope > 0));
            double code = new Fault(FaultKind.UnlistedStage, State: model.NumberOf(state)).Code;
            yield return Select(leadsToInfection & (followsInfection | state.EqualTo(0)), code, 0);
        }
    }

    private IEnumerable<Node> FindPersistence(Node[] newInfections) =>
        newInfections.Select(withoutInfection.Of).Select((rate, row) =>
            Select(Abs(rate) > Rounding * Magnitude.Of(rate), FaultAt(FaultKind.NewInfectionsPersist, row).Code, 0));

    // The theorem of van den Driessche and Watmough (2002) needs these signs.
    private IEnumerable<Node> FindWrongSigns(SparseMatrix f, SparseMatrix v, SparseMatrix jacobian)
    {
        Node Slack(int column) => Undershoot * Abs(jacobian[column, column]);
        for (int row = 0; row < Size; row++)
        {
            Node isNegative = Any(f.Row(row).Select(entry => entry.Value < -Slack(entry.Key)));
            Node isTooLarge = Any(v.Row(row).Where(x => x.Key != row).Select(entry => entry.Value > Slack(entry.Key)));
            yield return Select(isNegative, FaultAt(FaultKind.NewInfectionsNegative, row).Code, 0);
            yield return Select(isTooLarge, FaultAt(FaultKind.NewInfectionsExceedRate, row).Code, 0);
        }
    }

    private IEnumerable<Node> FindNegativeFlows(SparseMatrix f, SparseMatrix v) =>
        from row in Enumerable.Range(0, Size)
        let isNegative = Any(f.Row(row).Select(entry => entry.Value < -Undershoot * Abs(v[entry.Key, entry.Key])))
        select Select(isNegative, FaultAt(FaultKind.NewInfectionsNegative, row).Code, 0);

    /// <summary>One thread's values of the entries.</summary>
    internal sealed class Evaluator(InfectionMatrices matrices)
    {
        private readonly ScalarProgram.Evaluator program = new(matrices.Program);
        private readonly double[] remainders = new double[matrices.Transitions.Places.Length];
        private readonly double[] values = new double[matrices.ValueCount];
        private readonly double[] ofFirst = new double[matrices.ValueCount];
        private readonly double[] ofOther = new double[matrices.ValueCount];

        public Span<double> NewInfections => values.AsSpan(0, matrices.NewInfections.Places.Length);

        public Span<double> Transitions => values.AsSpan(NewInfections.Length..^1);

        /// <summary>The largest entry on the chosen sides, if the last load was in a slide; else 0.</summary>
        public double ScaleInSlide { get; private set; }

        /// <summary>Writes what rounding took from V into a matrix, whose other cells must be zero.</summary>
        public void FindRemainders(Span<double> whole)
        {
            program.Compute(1, remainders);
            matrices.Transitions.Spread(remainders, whole);
        }

        /// <summary>Works them out, and tells what is wrong with them.</summary>
        /// <param name="arguments">Those of one point, or those of <see cref="LaneProcedure.Average"/>.</param>
        public Fault Load(ReadOnlySpan<double> arguments)
        {
            program.Load(arguments);
            program.Compute(0, values);
            int count = matrices.Program.Arguments.Length;
            bool slides = LaneProcedure.IsAverage(arguments, count);
            ScaleInSlide = slides ? Columns.Largest(values.AsSpan(..^1)) : 0;
            if (slides)
            {
                TakeMean(arguments[count..], count);
            }

            return Columns.AreFinite(values) ? Fault.FromCode(values[^1]) : new Fault(FaultKind.SlopeNotFinite);
        }

        private void TakeMean(ReadOnlySpan<double> others, int count)
        {
            values.CopyTo(ofFirst, 0);
            for (int start = 0; start < others.Length; start += 1 + count)
            {
                if (others[start] is var share and not 0)
                {
                    program.Load(others[(start + 1)..]);
                    program.Compute(0, ofOther);
                    for (int i = 0; i < values.Length - 1; i++)
                    {
                        values[i] += share * (ofOther[i] - ofFirst[i]);
                    }

                    values[^1] = values[^1] == 0 ? ofOther[^1] : values[^1];
                }
            }
        }
    }
}
