using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>A condition as two masks. It is missing where neither is set.</summary>
internal sealed record Truth(Node Holds, Node Fails)
{
    public static Truth Of(Node number) => new(number.EqualTo(number) & ~number.EqualTo(0), number.EqualTo(0));

    public Truth Not() => new(Fails, Holds);

    public Truth And(Truth other) => new(Holds & other.Holds, Fails | other.Fails);

    public Truth Or(Truth other) => new(Holds | other.Holds, Fails & other.Fails);

    public Truth Choose(Truth ifHolds, Truth ifFails) => new(
        (Holds & ifHolds.Holds) | (Fails & ifFails.Holds),
        (Holds & ifHolds.Fails) | (Fails & ifFails.Fails));

    public Node Choose(Node ifHolds, Node ifFails) => Select(Holds, ifHolds, Select(Fails, ifFails, double.NaN));
}

/// <summary>A level less a value, with the digits that subtracting them would lose.</summary>
internal sealed record Headroom(Node Level, Node Distance);

/// <summary>An expression as a node, with what else is known about it.</summary>
internal sealed record Term(Node Number)
{
    private readonly Truth? truth;
    private readonly TimeLine? line;

    public Term(Truth truth)
        : this(truth.Choose(1, 0)) => this.truth = truth;

    public Term(Node number, TimeLine? line)
        : this(number) => this.line = line;

    public Headroom? Headroom { get; init; }

    public Truth Truth => truth ?? Truth.Of(Number);

    /// <summary>Null unless it is a straight line in time throughout each piece.</summary>
    public TimeLine? Line => Number.IsMoving ? line : new TimeLine(0, Number, 1);
}
