using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using HpcSweep.Language;
using Parquet.Meta;
using PhysicalType = Parquet.Meta.Type;

namespace HpcSweep.Data;

/// <summary>What the stored values of a Parquet column mean.</summary>
/// <param name="Kind">How the column is carried into results.</param>
/// <param name="Text">A value as text. Numbers are written so that they read back exactly.</param>
/// <param name="Number">A value as a number, or NaN.</param>
internal sealed record ParquetType(CellKind Kind, Func<StoredValue, string> Text, Func<StoredValue, double> Number)
{
    private const long Millis = 1_000;
    private const long Micros = 1_000_000;
    private const long Nanos = 1_000_000_000;
    private const int JulianDayOfEpoch = 2_440_588;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>Whether it holds instants, and the file does not say in which zone they were seen.</summary>
    public bool LacksZone { get; private init; }

    /// <param name="column">A column of plain values.</param>
    /// <param name="notes">What the writer recorded besides, which Parquet has no types for.</param>
    /// <exception cref="NotSupportedException">With what the column holds, if that cannot be read.</exception>
    public static ParquetType Of(SchemaElement column, WriterNotes notes) =>
        OfTime(column, notes) ?? OfNumber(column) ?? OfText(column) ?? throw new NotSupportedException("binary data");

    private static ParquetType? OfTime(SchemaElement column, WriterNotes notes)
    {
        LogicalType? logical = column.LogicalType;
        return column.ConvertedType switch
        {
            _ when logical?.TIMESTAMP is { } stamp =>
                Timestamps(PerSecond(stamp.Unit), stamp.IsAdjustedToUTC, notes.ZoneOf(column.Name)),
            ConvertedType.TIME_MICROS when notes.IsDurationAsTime(column.Name) => Durations(Micros),
            _ when logical?.TIME is { } time => TimesOfDay(PerSecond(time.Unit)),
            _ when logical?.DATE is not null || column.ConvertedType == ConvertedType.DATE => Dates(),
            ConvertedType.TIMESTAMP_MILLIS => Timestamps(Millis, isUtc: false, notes.ZoneOf(column.Name)),
            ConvertedType.TIMESTAMP_MICROS => Timestamps(Micros, isUtc: false, notes.ZoneOf(column.Name)),
            ConvertedType.TIME_MILLIS => TimesOfDay(Millis),
            ConvertedType.TIME_MICROS => TimesOfDay(Micros),
            ConvertedType.INTERVAL => Reals(x => DaysOfInterval(x.Bytes.Span)),
            _ when column.Type == PhysicalType.INT96 => OldTimestamps(notes.ZoneOf(column.Name)),
            _ when column.Type != PhysicalType.INT64 => null,
            _ when notes.DurationUnitsPerSecond(column.Name) is long units => Durations(units),
            _ => notes.PeriodFrequency(column.Name) switch
            {
                null => null,
                "D" => Dates(),
                _ => throw new NotSupportedException("pandas' periods other than days"),
            },
        };
    }

    private static ParquetType? OfNumber(SchemaElement column)
    {
        LogicalType? logical = column.LogicalType;
        bool isUnsigned = logical?.INTEGER?.IsSigned == false
            || column.ConvertedType is ConvertedType.UINT_32 or ConvertedType.UINT_64;
        return column.Type switch
        {
            _ when logical?.DECIMAL is not null || column.ConvertedType == ConvertedType.DECIMAL =>
                Reals(x => Parse($"{Unscaled(x)}e{-(logical?.DECIMAL?.Scale ?? column.Scale ?? 0)}")),
            _ when logical?.FLOAT16 is not null => Reals(x => (double)BitConverter.ToHalf(x.Bytes.Span)),
            PhysicalType.BOOLEAN => new(CellKind.Boolean, x => x.Bits == 0 ? "false" : "true", x => x.Bits),
            PhysicalType.INT32 when isUnsigned => Integers(x => (uint)x.Bits),
            PhysicalType.INT64 when isUnsigned => Written(x => ((ulong)x.Bits).ToString(Invariant)),
            PhysicalType.INT32 or PhysicalType.INT64 => Integers(x => x.Bits),
            PhysicalType.FLOAT => Reals(x => BitConverter.Int32BitsToSingle((int)x.Bits)),
            PhysicalType.DOUBLE => Reals(x => BitConverter.Int64BitsToDouble(x.Bits)),
            _ => null,
        };
    }

    private static ParquetType? OfText(SchemaElement column)
    {
        if (column.LogicalType?.UUID is not null)
        {
            return Written(x => new Guid(x.Bytes.Span, bigEndian: true).ToString());
        }

        bool isText = column.ConvertedType is ConvertedType.UTF8 or ConvertedType.ENUM or ConvertedType.JSON
            || column.LogicalType is { STRING: not null } or { ENUM: not null } or { JSON: not null };
        return isText ? Written(x => System.Text.Encoding.UTF8.GetString(x.Bytes.Span)) : null;
    }

    private static ParquetType Integers(Func<StoredValue, long> read) =>
        new(CellKind.Integer, x => read(x).ToString(Invariant), x => read(x));

    private static ParquetType Reals(Func<StoredValue, double> read) =>
        new(CellKind.Number, x => read(x).ToString(Invariant), read);

    private static ParquetType Written(Func<StoredValue, string> write) =>
        new(CellKind.Text, write, x => Parse(write(x)));

    private static ParquetType Dates() => Written(x => MomentText((Int128)x.Bits * TimeSpan.TicksPerDay, null));

    private static ParquetType Durations(long perSecond) =>
        Reals(x => x.Bits / (perSecond * (double)TimeSpan.SecondsPerDay));

    private static ParquetType Timestamps(long perSecond, bool isUtc, TimeZoneInfo? zone) =>
        Written(x => MomentText(TicksOf(x.Bits, perSecond), zone)) with { LacksZone = isUtc && zone is null };

    // The nanoseconds of the day, and then the Julian day.
    private static ParquetType OldTimestamps(TimeZoneInfo? zone) => Written(x =>
    {
        Int128 days = BinaryPrimitives.ReadInt32LittleEndian(x.Bytes.Span[8..]) - (long)JulianDayOfEpoch;
        Int128 ticks = TicksOf(BinaryPrimitives.ReadInt64LittleEndian(x.Bytes.Span), Nanos);
        return MomentText((days * TimeSpan.TicksPerDay) + ticks, zone);
    });

    private static ParquetType TimesOfDay(long perSecond) =>
        Written(x => TimeSpan.FromTicks((long)TicksOf(x.Bits, perSecond)).ToString("c", Invariant));

    private static long PerSecond(TimeUnit unit) =>
        unit.MILLIS is not null ? Millis : unit.MICROS is not null ? Micros : Nanos;

    private static Int128 TicksOf(long count, long perSecond) => (Int128)count * TimeSpan.TicksPerSecond / perSecond;

    // An instant is written as the clocks of its own zone showed it, so that its date is the one that its author saw.
    private static string MomentText(Int128 ticksSinceEpoch, TimeZoneInfo? zone)
    {
        Int128 ticks = DateTime.UnixEpoch.Ticks + ticksSinceEpoch;
        if (ticks < 0 || ticks > DateTime.MaxValue.Ticks)
        {
            return ticks < 0 ? "before year 1" : "after year 9999";
        }

        var moment = new DateTime((long)ticks, DateTimeKind.Utc);
        return DateText.Write(zone is null ? moment : TimeZoneInfo.ConvertTimeFromUtc(moment, zone));
    }

    // Months, days and milliseconds.
    private static double DaysOfInterval(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt32LittleEndian(bytes) == 0
        ? BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..])
            + (BinaryPrimitives.ReadUInt32LittleEndian(bytes[8..]) / (double)TimeSpan.MillisecondsPerDay)
        : double.NaN;

    private static BigInteger Unscaled(StoredValue value) =>
        value.Bytes.IsEmpty ? value.Bits : new BigInteger(value.Bytes.Span, isBigEndian: true);

    private static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, Invariant, out double number) ? number : double.NaN;
}
