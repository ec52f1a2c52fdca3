using System.Runtime.InteropServices;
using Parquet.Meta;
using Encoding = Parquet.Meta.Encoding;

namespace HpcSweep.Storage;

/// <summary>One column of a row group as a page of data, and for labels a dictionary. It is reused.</summary>
internal sealed class ColumnPages
{
    /// <summary>The day from which Parquet counts its dates.</summary>
    public static readonly int EpochDay = new DateOnly(1970, 1, 1).DayNumber;

    private long[] levels = [];
    private long[] integers = [];

    public ParquetEncoder Data { get; } = new();

    public ParquetEncoder Dictionary { get; } = new();

    public int DictionarySize { get; private set; }

    /// <summary>The nulls, and the least and greatest value, by which readers skip row groups.</summary>
    public Statistics Statistics { get; private set; } = new();

    public static Encoding EncodingOf(ResultColumn column) => column switch
    {
        { Role: ColumnRole.Row } => Encoding.DELTA_BINARY_PACKED,
        { Kind: ColumnKind.Label } => Encoding.PLAIN_DICTIONARY,
        _ => Encoding.PLAIN,
    };

    public void Encode(ColumnBuffer buffer)
    {
        Data.Clear();
        Dictionary.Clear();
        (DictionarySize, Statistics) = (0, new Statistics());
        if (levels.Length < buffer.Count)
        {
            (levels, integers) = (new long[buffer.Count], new long[buffer.Count]);
        }

        switch (buffer)
        {
            case IntegerBuffer whole:
                EncodeIntegers(whole.Values, EncodingOf(buffer.Column));
                break;
            case TextBuffer texts:
                EncodeTexts(texts.Values);
                break;
            case { Column.Kind: ColumnKind.Number }:
                EncodeNumbers(buffer.AsNumbers());
                break;
            case { Column.Kind: ColumnKind.Label }:
                EncodeLabels(TakeWholeNumbers(buffer.AsNumbers()), buffer.Column.Labels!);
                break;
            case { Column.Kind: ColumnKind.Date }:
                EncodeDates(TakeWholeNumbers(buffer.AsNumbers()));
                break;
            default:
                Span<long> truths = TakeWholeNumbers(buffer.AsNumbers());
                Data.WritePacked(truths, width: 1, truths.Length);
                break;
        }
    }

    private static (long Least, long Greatest) RangeOf(ReadOnlySpan<long> values)
    {
        (long least, long greatest) = (long.MaxValue, long.MinValue);
        foreach (long value in values)
        {
            (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
        }

        return (least, greatest);
    }

    private void EncodeNumbers(ReadOnlySpan<double> cells)
    {
        (double least, double greatest, bool hasNulls) = (double.PositiveInfinity, double.NegativeInfinity, false);
        foreach (double cell in cells)
        {
            // NaN is within no bounds.
            if (!(cell >= least && cell <= greatest))
            {
                (least, greatest) = (cell < least ? cell : least, cell > greatest ? cell : greatest);
                hasNulls |= double.IsNaN(cell);
            }
        }

        ReadOnlySpan<double> values = cells;
        if (hasNulls)
        {
            values = TakeNumbers(cells);
        }
        else
        {
            WriteLevels(cells.Length, cells.Length);
        }

        Data.WritePlain(values);

        // The format wants bounds that hold for a zero of either sign.
        (least, greatest) = (least == 0 ? -0.0 : least, greatest == 0 ? 0.0 : greatest);
        NoteRange(values.Length, BitConverter.GetBytes(least), BitConverter.GetBytes(greatest));
    }

    private void EncodeIntegers(ReadOnlySpan<long?> cells, Encoding encoding)
    {
        int count = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            integers[count] = cells[row].GetValueOrDefault();
            count += (int)(levels[row] = cells[row].HasValue ? 1 : 0);
        }

        WriteLevels(cells.Length, count);
        ReadOnlySpan<long> values = integers.AsSpan(0, count);
        if (encoding == Encoding.PLAIN)
        {
            Data.WritePlain(values);
        }
        else
        {
            Data.WriteDeltas(values);
        }

        (long least, long greatest) = RangeOf(values);
        NoteRange(count, BitConverter.GetBytes(least), BitConverter.GetBytes(greatest));
    }

    private void EncodeDates(ReadOnlySpan<long> days)
    {
        foreach (long day in days)
        {
            Data.WritePlain((int)day - EpochDay);
        }

        static byte[] Stored(long day) => BitConverter.GetBytes((int)day - EpochDay);

        (long first, long last) = RangeOf(days);
        NoteRange(days.Length, Stored(first), Stored(last));
    }

    // The dictionary has only the labels that occur, since there may be thousands of scenarios.
    private void EncodeLabels(Span<long> indices, IReadOnlyList<string> labels)
    {
        var ranks = new int[labels.Count];
        foreach (ref long index in indices)
        {
            if (ranks[index] == 0)
            {
                ranks[index] = ++DictionarySize;
                WriteText(Dictionary, labels[(int)index]);
            }

            index = ranks[index] - 1;
        }

        Data.WriteIndices(indices, DictionarySize);
    }

    private void EncodeTexts(ReadOnlySpan<string?> cells)
    {
        int count = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            count += (int)(levels[row] = cells[row] is null ? 0 : 1);
        }

        WriteLevels(cells.Length, count);
        foreach (string? cell in cells)
        {
            if (cell is not null)
            {
                WriteText(Data, cell);
            }
        }
    }

    // This and the next write the levels, and give the cells that are not null.
    private Span<double> TakeNumbers(ReadOnlySpan<double> cells)
    {
        Span<double> values = MemoryMarshal.Cast<long, double>(integers.AsSpan());
        int count = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            values[count] = cells[row];
            count += (int)(levels[row] = double.IsNaN(cells[row]) ? 0 : 1);
        }

        WriteLevels(cells.Length, count);
        return values[..count];
    }

    private Span<long> TakeWholeNumbers(ReadOnlySpan<double> cells)
    {
        int count = 0;
        for (int row = 0; row < cells.Length; row++)
        {
            integers[count] = double.ConvertToIntegerNative<long>(cells[row]);
            count += (int)(levels[row] = double.IsNaN(cells[row]) ? 0 : 1);
        }

        WriteLevels(cells.Length, count);
        return integers.AsSpan(0, count);
    }

    private void WriteLevels(int rows, int values)
    {
        Data.WriteLevels(rows, values == rows ? [1] : levels.AsSpan(0, rows));
        Statistics.NullCount = rows - values;
    }

    // Readers compare text by its bytes, so only the newer pair of bounds may hold it.
    private void WriteText(ParquetEncoder page, string text)
    {
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes(text);
        page.WriteText(bytes);
        if (Statistics.MinValue is not { } least || bytes.SequenceCompareTo(least) < 0)
        {
            Statistics.MinValue = bytes;
        }

        if (Statistics.MaxValue is not { } greatest || bytes.SequenceCompareTo(greatest) > 0)
        {
            Statistics.MaxValue = bytes;
        }
    }

    private void NoteRange(int values, byte[] least, byte[] greatest)
    {
        if (values > 0)
        {
            Statistics.Min = Statistics.MinValue = least;
            Statistics.Max = Statistics.MaxValue = greatest;
        }
    }
}
