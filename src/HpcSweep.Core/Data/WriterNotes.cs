using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Parquet.Meta;
using ArrowUnit = Apache.Arrow.Types.TimeUnit;

namespace HpcSweep.Data;

/// <summary>
/// What pandas, polars and R record beside a Parquet file's own schema. That has no type for a duration or a period, no
/// place for a time zone, and no notion of an index.
/// </summary>
internal sealed class WriterNotes(FileMetaData file)
{
    private readonly Lazy<Apache.Arrow.Schema?> arrow = new(() => ReadArrowSchema(Find(file, "ARROW:schema")));
    private readonly JsonObject? pandas = ReadJson(Find(file, "pandas"));

    /// <summary>The columns that were a data frame's index.</summary>
    public string[] IndexColumns() =>
        [.. (pandas?["index_columns"] as JsonArray ?? []).OfType<JsonValue>().Select(name => name.ToString())];

    /// <summary>Null unless the column holds pandas' periods, which are stored as a count of them since 1970.</summary>
    public string? PeriodFrequency(string column)
    {
        IReadOnlyDictionary<string, string>? notes = FieldOf(column)?.Metadata;
        return notes?.GetValueOrDefault("ARROW:extension:name") == "pandas.period"
            ? ReadJson(notes.GetValueOrDefault("ARROW:extension:metadata"))?["freq"]?.ToString() ?? "?"
            : null;
    }

    /// <summary>fastparquet stores durations as times of day, and gets their unit right only for these types.</summary>
    public bool IsDurationAsTime(string column) =>
        PandasColumn(column)?["numpy_type"]?.ToString() is "timedelta64[ns]" or "timedelta64[us]";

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
        string? name = (TypeOf(column) as Apache.Arrow.Types.TimestampType)?.Timezone
            ?? (PandasColumn(column)?["metadata"] as JsonObject)?["timezone"]?.ToString();
        if (string.IsNullOrEmpty(name))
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

    private static JsonObject? ReadJson(string? text)
    {
        try
        {
            return JsonNode.Parse(text ?? "null") as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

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

    private JsonObject? PandasColumn(string column) => (pandas?["columns"] as JsonArray ?? [])
        .OfType<JsonObject>()
        .FirstOrDefault(each => each["field_name"]?.ToString() == column);

    private Apache.Arrow.Field? FieldOf(string column) => arrow.Value?.FieldsLookup[column].FirstOrDefault();

    private IArrowType? TypeOf(string column)
    {
        IArrowType? type = FieldOf(column)?.DataType;
        return (type as DictionaryType)?.ValueType ?? type;
    }
}
