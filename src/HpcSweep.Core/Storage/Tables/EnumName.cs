using System.Text.Json;
using System.Text.Json.Serialization;

namespace HpcSweep.Storage;

/// <summary>An enum as its name in JSON. The library's own converter takes far longer to compile.</summary>
internal sealed class EnumName<T> : JsonConverter<T>
    where T : struct, Enum
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Enum.TryParse(reader.GetString(), out T value) && Enum.IsDefined(value) ? value : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
