namespace HpcSweep.Compiler;

/// <summary>What a <see cref="Node"/> does, lane by lane. A mask is a double with all bits set, or none.</summary>
internal enum Op : byte
{
    Constant,
    Load,
    Add,
    Subtract,
    Multiply,
    Divide,
    Fma,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Not,
    Select,

    /// <summary>Shifts the bits of its operand by <see cref="Node.Detail"/> places: left if positive.</summary>
    Shift,

    /// <summary>Adds the bits of its operands as integers, which wrap around.</summary>
    AddBits,

    /// <summary>Applies a <see cref="LaneFunction"/> to one lane at a time.</summary>
    Call,

    /// <summary>Counts the entries of a rising <see cref="LookupTable"/> that are at most its operand.</summary>
    Rank,

    /// <summary>Reads a <see cref="LookupTable"/> at an index.</summary>
    Pick,

    /// <summary>A list of values, for a <see cref="Dot"/>.</summary>
    Pack,

    /// <summary>A pack of values times a pack of weights that do not move, added up from the first.</summary>
    Dot,

    /// <summary>Multiplies its operands by the matrix in a <see cref="LookupTable"/>.</summary>
    Transform,

    /// <summary>Runs a <see cref="LaneProcedure"/> on its operands.</summary>
    Apply,

    /// <summary>The result <see cref="Node.Detail"/> of a <see cref="Transform"/> or an <see cref="Apply"/>.</summary>
    Element,

    /// <summary>Calls a <see cref="Subroutine"/> with its operands.</summary>
    Invoke,

    /// <summary>The result <see cref="Node.Detail"/> of an <see cref="Invoke"/>, which may be an array.</summary>
    Result,

    /// <summary>An array whose members are its operands.</summary>
    ArrayOf,

    /// <summary>The member <see cref="Node.Detail"/> of an array.</summary>
    Member,

    /// <summary>The sum of an array's members.</summary>
    Total,

    /// <summary>The largest of zero and an array's members. NaN is passed over.</summary>
    Largest,
}

/// <summary>How often a value changes. Whatever changes less often than its user is computed ahead of it.</summary>
internal enum Level : byte
{
    Constant,

    /// <summary>The same for every set of a bundle, so that its vectors can share one register.</summary>
    Bundle,

    /// <summary>Fixed for a set's whole run.</summary>
    Set,

    /// <summary>Fixed from one event or time switch to the next.</summary>
    Piece,

    /// <summary>Changes with time or with the states.</summary>
    Moving,
}
