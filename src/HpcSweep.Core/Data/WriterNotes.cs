using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Parquet.Meta;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace HpcSweep.Data;

/// <summary>
/// What pandas, polars and R record beside a Parquet file's own schema. That has no type for a duration, no place for
/// a time zone, and no notion of an index.
/// </summary>
internal sealed class WriterNotes(FileMetaData file)
{
    private readonly Lazy<Apache.Arrow.Schema?> arrow = new(() => ReadArrowSchema(Find(file, "ARROW:schema")));

    /// <summary>The columns that were a data frame's index.</summary>
    public string[] IndexColumns()
    {
        try
        {
            JsonNode? index = JsonNode.Parse(Find(file, "pandas") ?? "{}")?["index_columns"];
            return [.. (index as JsonArray ?? []).OfType<JsonValue>().Select(name => name.ToString())];
        }
        catch (JsonException)
        {
            return [];
        }
    }

    /// <summary>Null unless the column holds durations.</summary>
    public long? DurationUnitsPerSecond(string column) => (TypeOf(column) as DurationType)?.Unit switch
    {
        null => null,
        ArrowUnit.Second => 1,
        ArrowUnit.Millisecond => 1_000,
        ArrowUnit.Microsecond => 1_000_000,
        _ => 1_000_000_000,
    };

    /// <exception cref="NotSupportedException">This machine does not know the zone.</exception>
    public TimeZoneInfo? ZoneOf(string column)
    {
        if ((TypeOf(column) as Apache.Arrow.Types.TimestampType)?.Timezone is not { Length: > 0 } name)
        {
            return null;
        }

        if (name[0] is '+' or '-'
            && TimeSpan.TryParse(name.TrimStart('+'), CultureInfo.InvariantCulture, out TimeSpan offset))
        {
            return TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone)
            ? zone
            : throw new NotSupportedException($"times in the zone {name}, which this machine does not know");
    }

    private static string? Find(FileMetaData file, string key) =>
        file.KeyValueMetadata?.Find(entry => entry.Key == key)?.Value;

    private static Apache.Arrow.Schema? ReadArrowSchema(string? encoded)
    {
        try
        {
            using ArrowStreamReader? reader = encoded is null ? null : new(Convert.FromBase64String(encoded));
            return reader?.Schema;
        }
        catch (Exception)
        {
            // The library meets a type that it does not know with one of many exceptions.
            throw new NotSupportedException("numbers whose Arrow type cannot be made out, and which may be times");
        }
    }

    private IArrowType? TypeOf(string column)
    {
        IArrowType? type = arrow.Value?.FieldsLookup[column].FirstOrDefault()?.DataType;
        return (type as DictionaryType)?.ValueType ?? type;
    }
}
