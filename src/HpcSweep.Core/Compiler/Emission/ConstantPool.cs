namespace HpcSweep.Compiler;

/// <summary>The constants of a program, each stored once.</summary>
internal sealed class ConstantPool
{
    private readonly Dictionary<long, int> literals = [];
    private readonly Dictionary<LookupTable, int> tables = [];
    private readonly AlignedBuffer buffer;

    /// <param name="numbers">The literals.</param>
    /// <param name="copies">A literal's length: 1 if it is broadcast where it is used, or else a whole vector.</param>
    /// <param name="constantTables">Tables, whose entries are single doubles.</param>
    public ConstantPool(IEnumerable<Node> numbers, int copies, IEnumerable<LookupTable> constantTables)
    {
        var values = new List<double>();
        foreach (Node number in numbers)
        {
            if (literals.TryAdd(number.Bits, values.Count))
            {
                for (int copy = 0; copy < copies; copy++)
                {
                    values.Add(number.Number);
                }
            }
        }

        foreach (LookupTable table in constantTables)
        {
            tables[table] = values.Count;
            values.AddRange(table.Entries.Select(entry => entry.Number));
        }

        buffer = new AlignedBuffer(values.Count);
        values.CopyTo(buffer.Values);
    }

    public nint Address => buffer.Address;

    public int ByteOffset(double number) => literals[BitConverter.DoubleToInt64Bits(number)] * sizeof(double);

    public int ByteOffset(LookupTable table) => tables[table] * sizeof(double);
}
