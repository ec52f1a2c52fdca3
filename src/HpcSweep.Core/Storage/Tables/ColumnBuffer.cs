using System.Globalization;
using System.Runtime.InteropServices;

namespace HpcSweep.Storage;

/// <summary>The values of one column for some rows. It grows as needed, and keeps its memory when cleared.</summary>
internal abstract class ColumnBuffer(ResultColumn column)
{
    public ResultColumn Column { get; } = column;

    public abstract int Count { get; }

    public static ColumnBuffer For(ResultColumn column) => column.Kind switch
    {
        ColumnKind.Integer => new IntegerBuffer(column),
        ColumnKind.Text => new TextBuffer(column),
        _ => new DoubleBuffer(column),
    };

    public abstract void Clear();

    /// <summary>NaN stands for null, 1 and 0 for true and false, and a label's index for the label.</summary>
    public abstract ReadOnlySpan<double> AsNumbers();

    /// <summary>A value with all its digits, or null.</summary>
    public abstract string? TextAt(int row);
}

internal abstract class ColumnBuffer<T>(ResultColumn column) : ColumnBuffer(column)
{
    private readonly List<T> values = [];

    public override int Count => values.Count;

    public Span<T> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>Adds room for more values at the end. The caller fills all of it.</summary>
    public Span<T> Extend(int count)
    {
        CollectionsMarshal.SetCount(values, values.Count + count);
        return Values[^count..];
    }

    public override void Clear() => values.Clear();
}

/// <summary>Numbers, booleans, labels and dates, held as the engine gives them.</summary>
internal sealed class DoubleBuffer(ResultColumn column) : ColumnBuffer<double>(column)
{
    public override ReadOnlySpan<double> AsNumbers() => Values;

    public override string? TextAt(int row) => (Column.Kind, Values[row]) switch
    {
        (_, double.NaN) => null,
        (ColumnKind.Boolean, double truth) => truth == 0 ? "false" : "true",
        (ColumnKind.Label, double index) => Column.Labels![(int)index],
        (ColumnKind.Date, double day) => DateOnly.FromDayNumber((int)day).ToString("O", CultureInfo.InvariantCulture),
        (_, double number) => number.ToString("R", CultureInfo.InvariantCulture),
    };
}

internal sealed class IntegerBuffer(ResultColumn column) : ColumnBuffer<long?>(column)
{
    private double[] numbers = [];

    public override ReadOnlySpan<double> AsNumbers()
    {
        ReadOnlySpan<long?> integers = Values;
        if (numbers.Length < integers.Length)
        {
            numbers = new double[integers.Length];
        }

        for (int i = 0; i < integers.Length; i++)
        {
            numbers[i] = integers[i] ?? double.NaN;
        }

        return numbers.AsSpan(0, integers.Length);
    }

    public override string? TextAt(int row) => Values[row]?.ToString(CultureInfo.InvariantCulture);
}

internal sealed class TextBuffer(ResultColumn column) : ColumnBuffer<string?>(column)
{
    public override ReadOnlySpan<double> AsNumbers() =>
        throw new InvalidOperationException($"The column '{Column.Name}' holds text.");

    public override string? TextAt(int row) => Values[row];
}
