using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary><c>Scale * Factor * Atom</c>. The factor is fixed for a piece, and the atom moves or is 1.</summary>
internal sealed record Summand(double Scale, Node Factor, Node Atom)
{
    public Node Coefficient => Scale * Factor;

    public static Summand Fixed(Node value) => value.IsConstant ? new(value.Number, 1, 1) : new(1, value, 1);

    public static Summand Moving(Node value) => new(1, 1, value);

    public Summand Times(Summand other) => new(Scale * other.Scale, Factor * other.Factor, Atom * other.Atom);

    public Summand Negated() => this with { Scale = -Scale };
}

/// <summary>A sum of moving atoms with fixed coefficients, which knows the cheapest way to add itself up.</summary>
internal sealed class LinearForm
{
    // More coefficients than this would crowd the cache if each came in three multiples of the step.
    private const int MostFoldedGroups = 6;

    private readonly Node constant;
    private readonly List<Summand> summands;
    private readonly List<Product> products;
    private Node? value;

    public LinearForm(IEnumerable<Summand> unsorted)
    {
        List<Summand> merged = [.. unsorted.GroupBy(summand => summand.Atom).Select(MergeLikeTerms)];

        // An atom in which the states have cancelled no longer moves, and need not be 1.
        constant = merged.Where(summand => !summand.Atom.IsMoving)
            .Aggregate((Node)0, (sum, fixedPart) => sum + (fixedPart.Coefficient * fixedPart.Atom));

        // A state times zero is left out: were that state not finite, the run would have diverged anyway.
        summands = [.. merged.Where(summand => summand.Atom.IsMoving && !(summand.Scale == 0 && summand.Atom is Slot))];
        products = [.. summands.GroupBy(summand => (Math.Abs(summand.Scale), summand.Factor)).SelectMany(Products)];
        AbsorbsFactor = products.Count is > 0 and <= MostFoldedGroups
            && products.TrueForAll(product => !product.Left.IsMoving && !product.IsBare);
    }

    /// <summary>Whether every term has a coefficient that a further fixed factor can join at no cost.</summary>
    public bool AbsorbsFactor { get; }

    /// <summary>Whether <see cref="AddTo"/> adds its terms one by one, so that they may not cancel exactly.</summary>
    public bool AddsTermByTerm => AbsorbsFactor && products.Count + (constant.Is(0) ? 0 : 1) > 1;

    public Node Value => value ??= Sum(products, constant);

    public IEnumerable<Node> Atoms => summands.Select(summand => summand.Atom);

    /// <summary><c>start + factor * this</c>.</summary>
    public Node AddTo(Node start, Node factor)
    {
        if (!AbsorbsFactor || factor.IsMoving)
        {
            return Fma(factor, Value, start);
        }

        Node offset = constant.Is(0) ? start : start + (factor * constant);
        return Sum(products.ConvertAll(product => product with { Left = factor * product.Left }), offset);
    }

    public LinearForm With(Substitution substitution) => new([
        Summand.Fixed(constant),
        .. summands.Select(summand => summand with { Atom = substitution.Apply(summand.Atom) })]);

    private static Summand MergeLikeTerms(IGrouping<Node, Summand> like)
    {
        if (like.Count() == 1)
        {
            return like.First();
        }

        Node coefficient = like.Aggregate((Node)0, (sum, summand) => sum + summand.Coefficient);
        return Summand.Fixed(coefficient) with { Atom = like.Key };
    }

    // Atoms with the same coefficient are added up first, and multiplied once.
    private static IEnumerable<Product> Products(IEnumerable<Summand> sameCoefficient)
    {
        Summand lead = sameCoefficient.MaxBy(summand => summand.Scale)!;
        Node size = Math.Abs(lead.Scale) * lead.Factor;
        if (size.Is(1))
        {
            return sameCoefficient.Select(summand => Product.Of(summand.Atom, isNegative: summand.Scale < 0));
        }

        List<Product> terms =
            [.. sameCoefficient.Select(summand => Product.Of(summand.Atom, !summand.Scale.Equals(lead.Scale)))];
        return [new Product(size, Sum(terms, 0), IsNegative: lead.Scale < 0)];
    }

    // What is ready last is added last.
    private static Node Sum(List<Product> terms, Node start)
    {
        List<Product> ordered = [.. terms.Where(term => !term.IsBare).OrderBy(term => term.Depth)];
        start = AddInPairs([start, .. terms.Where(term => term.IsBare).Select(term => term.Value)]);
        if (start.Is(0) && ordered.Count > 0)
        {
            Product first = ordered.Find(term => term.IsCheapAlone) ?? ordered[0];
            ordered.Remove(first);
            start = first.Value;
        }

        return ordered.Aggregate(start, (sum, term) => Fma(term.Left, term.IsNegative ? -term.Right : term.Right, sum));
    }

    // The two that are ready first are added first, so that few additions wait for each other.
    private static Node AddInPairs(IEnumerable<Node> terms)
    {
        var waiting = new PriorityQueue<Node, (int Depth, int Arrival)>();
        int arrivals = 0;
        void Enqueue(Node term) => waiting.Enqueue(term, (term.IsMoving ? term.Depth : 0, arrivals++));

        foreach (Node term in terms)
        {
            Enqueue(term);
        }

        while (waiting.Count > 1)
        {
            Enqueue(waiting.Dequeue() + waiting.Dequeue());
        }

        return waiting.Dequeue();
    }

    // The sign is kept apart: an FMA applies it for free, and a flow's two ends then share one coefficient.
    private sealed record Product(Node Left, Node Right, bool IsNegative)
    {
        public bool IsBare => Left.Is(1);

        public Node Value => (IsNegative ? -Left : Left) * Right;

        public bool IsCheapAlone => !IsNegative || !Left.IsMoving;

        public int Depth => Math.Max(Left.IsMoving ? Left.Depth : 0, Right.Depth);

        public static Product Of(Node atom, bool isNegative) => atom.Op == Op.Multiply
            ? new(atom.Operands[0], atom.Operands[1], isNegative)
            : new(1, atom, isNegative);
    }
}
