using System.Text.Json;
using HpcSweep.Storage;

namespace HpcSweep.Cli.Serving;

/// <summary>
/// Answers a request with messages, from any thread. Each is a line of JSON, and then as many bytes as it says.
/// </summary>
internal sealed class Reply(Stream output)
{
    // The caller holds one message's bytes at a time.
    private const int ValuesInMessage = 1 << 22;

    private readonly Lock writing = new();

    /// <summary>The request's temporary folder. Texts leave its path out, since it means nothing to the user.</summary>
    public string? Scratch { get; set; }

    public void Report(params IEnumerable<Diagnostic> remarks)
    {
        foreach (Diagnostic remark in remarks)
        {
            SendText(remark.Severity == Severity.Note ? "note" : "warning", remark.ToString());
        }
    }

    public void SendText(string kind, string text = "") => Send(kind, json =>
        json.WriteString("text", Scratch is null ? text : text.Replace(Scratch + Path.DirectorySeparatorChar, "")));

    public void SendFile(string kind, string path) =>
        Send(kind, json => json.WriteString("name", Path.GetFileName(path)), File.ReadAllBytes(path));

    /// <summary>Sends at least one message, so that a table with no rows still has its columns.</summary>
    public void SendRows(TableKind table, ColumnBatch batch, CancellationToken cancellation)
    {
        int mostRows = Math.Max(ValuesInMessage / batch.Buffers.Count, 1);
        for (long first = 0; first == 0 || first < batch.Count; first += mostRows)
        {
            cancellation.ThrowIfCancellationRequested();
            Range rows = (int)first..(int)Math.Min(first + mostRows, batch.Count);
            Send(table == TableKind.Results ? "rows" : "series", _ => { }, ArrowBatches.Write(batch, rows));
        }
    }

    public void Send(string kind, Action<Utf8JsonWriter> writeFields, ReadOnlySpan<byte> payload = default)
    {
        lock (writing)
        {
            var line = new MemoryStream();
            using (var json = new Utf8JsonWriter(line))
            {
                json.WriteStartObject();
                json.WriteString("kind", kind);
                json.WriteNumber("bytes", payload.Length);
                writeFields(json);
                json.WriteEndObject();
            }

            line.WriteByte((byte)'\n');
            line.WriteTo(output);
            output.Write(payload);

            // Rows are always followed by another message, and can share its write.
            if (kind is not ("rows" or "series"))
            {
                output.Flush();
            }
        }
    }
}
