namespace HpcSweep.Compiler;

/// <summary>
/// A value in an expression graph: one double in every lane. Arithmetic on nodes builds the graph, and equal
/// expressions give equal nodes. Comparisons give masks, on which <c>&amp;</c>, <c>|</c> and <c>~</c> work.
/// </summary>
internal class Node
{
    public static readonly Node True = BitConverter.Int64BitsToDouble(-1);
    public static readonly Node False = 0;

    public Node(Graph graph, Op op, Node[] operands, object? detail)
    {
        Graph = graph;
        Id = graph.NextId();
        Op = op;
        Operands = operands;
        Detail = detail;
        foreach (Node operand in operands)
        {
            Level = operand.Level > Level ? operand.Level : Level;
            Depth = Math.Max(Depth, operand.Depth + 1);
            Length = Math.Max(Length, operand.Length);
            UsesArrays |= operand.UsesArrays;
        }

        // Only single values can be lifted out of a routine, so an array always moves.
        Level = op == Op.ArrayOf ? Level.Moving : Level;
        UsesArrays |= op is Op.Invoke or Op.ArrayOf;
        Length = op switch
        {
            Op.ArrayOf => operands.Length,
            Op.Result => ((Subroutine)operands[0].Detail!).Results[(int)detail!].Length,
            Op.Invoke or Op.Member or Op.Total or Op.Largest => 1,
            _ => Length,
        };
    }

    protected Node(Graph graph, Level level, int length)
    {
        Graph = graph;
        Id = graph.NextId();
        Op = Op.Load;
        Level = level;
        (Length, UsesArrays) = (length, length > 1);
    }

    private Node(double number) => Number = number;

    /// <summary>Null for a constant, which belongs to any graph.</summary>
    public Graph? Graph { get; }

    /// <summary>Its number in its graph, from 1; 0 for a constant. Large tables are much faster by this key.</summary>
    public int Id { get; }

    public Op Op { get; }

    public Node[] Operands { get; } = [];

    /// <summary>The function, table or shift that the operation uses.</summary>
    public object? Detail { get; }

    public double Number { get; }

    /// <summary>What rounding took from a constant while it was worked out. It is no part of equality.</summary>
    public double Remainder { get; private init; }

    public Level Level { get; }

    /// <summary>The longest chain of operations below this one.</summary>
    public int Depth { get; }

    /// <summary>Above 1 for an array. A single value beside an array meets each of its members.</summary>
    public int Length { get; } = 1;

    /// <summary>Whether an array or a <see cref="Subroutine"/> goes into it.</summary>
    public bool UsesArrays { get; }

    public bool IsConstant => Op == Op.Constant;

    public bool IsMoving => Level == Level.Moving;

    /// <summary>How many results it has for <see cref="Op.Element"/> to pick; 0 if it is a value itself.</summary>
    public int ElementCount => Detail switch
    {
        LookupTable matrix when Op == Op.Transform => matrix.Entries.Count / Operands.Length,
        LaneProcedure procedure => procedure.ResultCount,
        _ => 0,
    };

    public long Bits => BitConverter.DoubleToInt64Bits(Number);

    public static implicit operator Node(double number) => new(number);

    public static Node operator +(Node a, Node b) => Of(Op.Add, a, b);

    public static Node operator -(Node a, Node b) => Of(Op.Subtract, a, b);

    public static Node operator *(Node a, Node b) => Of(Op.Multiply, a, b);

    public static Node operator /(Node a, Node b) => Of(Op.Divide, a, b);

    public static Node operator -(Node a) => Of(Op.Negate, a);

    public static Node operator <(Node a, Node b) => Of(Op.Less, a, b);

    public static Node operator >(Node a, Node b) => b < a;

    public static Node operator <=(Node a, Node b) => Of(Op.LessOrEqual, a, b);

    public static Node operator >=(Node a, Node b) => b <= a;

    public static Node operator &(Node a, Node b) => Of(Op.And, a, b);

    public static Node operator |(Node a, Node b) => Of(Op.Or, a, b);

    public static Node operator ^(Node a, Node b) => Of(Op.Xor, a, b);

    public static Node operator ~(Node a) => Of(Op.Not, a);

    /// <summary><c>a * b + c</c> with one rounding.</summary>
    public static Node Fma(Node a, Node b, Node c) => Of(Op.Fma, a, b, c);

    public static Node Select(Node mask, Node whenSet, Node otherwise) => Of(Op.Select, mask, whenSet, otherwise);

    public static Node Abs(Node a) => Of(Op.Abs, a);

    public static Node Sqrt(Node a) => Of(Op.Sqrt, a);

    public static Node Floor(Node a) => Of(Op.Floor, a);

    /// <summary>-1, 0 or 1; NaN for NaN.</summary>
    public static Node Sign(Node a) => Select(a > 0, 1, Select(a < 0, -1, Abs(a)));

    public static Node Min(Node a, Node b) => Of(Op.Min, a, b);

    public static Node Max(Node a, Node b) => Of(Op.Max, a, b);

    /// <summary>Cheaper than <see cref="Min"/>, but gives <paramref name="b"/> if either is NaN.</summary>
    public static Node Smaller(Node a, Node b) => Select(a < b, a, b);

    /// <summary>Cheaper than <see cref="Max"/>, but gives <paramref name="b"/> if either is NaN.</summary>
    public static Node Larger(Node a, Node b) => Select(a > b, a, b);

    public static Node Shift(Node a, int places) => Of(Op.Shift, [a], places);

    public static Node AddBits(Node a, Node b) => Of(Op.AddBits, a, b);

    public static Node Dot(Node values, Node weights) => Of(Op.Dot, values, weights);

    public static Node Call(LaneFunction function, params Node[] arguments) => Of(Op.Call, arguments, function);

    public static Node Total(Node a) => a.Length == 1 ? a : Of(Op.Total, a);

    /// <summary>The largest of zero and some values, or their members. NaN is passed over.</summary>
    public static Node Largest(params IEnumerable<Node> values) =>
        values.Aggregate((Node)0, (most, value) => Larger(value.Length == 1 ? value : Of(Op.Largest, value), most));

    public static Node Any(IEnumerable<Node> masks) => masks.Aggregate(False, (any, mask) => any | InAnyMember(mask));

    public static Node All(IEnumerable<Node> masks) => masks.Aggregate(True, (all, mask) => all & InAllMembers(mask));

    public static Node Of(Op op, ReadOnlySpan<Node> operands, object? detail)
    {
        Graph? graph = null;
        foreach (Node operand in operands)
        {
            graph ??= operand.Graph;
        }

        if (graph is null)
        {
            Node value = Identities.Evaluate(op, operands, detail);
            double remainder = Identities.RemainderOf(op, operands, value.Number);
            return double.IsNormal(remainder) ? new Node(value.Number) { Remainder = remainder } : value;
        }

        return Identities.Shorten(op, operands) ?? graph.Share(op, operands, detail);
    }

    /// <summary>The same operation on other operands.</summary>
    public Node With(Node[] operands) => (Op, Detail) switch
    {
        (Op.Pack, _) => Graph!.Pack(operands),
        (Op.Member, int position) => operands[0].Member(position),
        (Op.Apply or Op.Invoke or Op.ArrayOf, _) => Graph!.Share(Op, operands, Detail),
        (Op.Rank, LookupTable table) when operands[0].IsConstant => table.Rank(operands[0]),
        (Op.Pick, LookupTable table) when operands[0].IsConstant => table.At(operands[0]),
        _ => Of(Op, operands, Detail),
    };

    public Node Member(int position) =>
        Length == 1 ? this : this is Slot array ? array[position] : Of(Op.Member, [this], position);

    public Node EqualTo(Node other) => Of(Op.Equal, this, other);

    public Node IsNaN() => ~EqualTo(this);

    /// <summary>Whether it is the comparison inside <see cref="IsNaN"/>, which has no level to cross.</summary>
    public bool IsTestForNaN() => Op == Op.Equal && Operands[0] == Operands[1];

    public bool Is(double number) => IsConstant && Number == number;

    public override bool Equals(object? obj) =>
        ReferenceEquals(this, obj) || (IsConstant && obj is Node { IsConstant: true } other && Bits == other.Bits);

    public override int GetHashCode() => IsConstant ? Bits.GetHashCode() : Id;

    private static Node InAnyMember(Node mask) => mask.Length == 1 ? mask : Largest(mask & 1) > 0;

    private static Node InAllMembers(Node mask) => mask.Length == 1 ? mask : ~InAnyMember(~mask);

    private static Node Of(Op op, params ReadOnlySpan<Node> operands) => Of(op, operands, detail: null);
}
