using System.Text;
using HpcSweep.Language;

namespace HpcSweep.Data;

/// <summary>Reads text as editors and spreadsheets save it: UTF-8, UTF-16, UTF-32 or Windows-1252.</summary>
internal static class UserText
{
    private const int SniffedBytes = 1024;
    private const int BufferBytes = 1 << 16;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32 comes first, because its mark begins with that of UTF-16.
    private static readonly Encoding[] MarkedEncodings =
        [Encoding.UTF32, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>The text, with no byte-order mark and with every line ending as <c>\n</c>.</summary>
    public static string Decode(byte[] bytes)
    {
        using TextReader reader = OpenReader(new MemoryStream(bytes));
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }

    /// <summary>
    /// A whole file, as <see cref="Decode"/> gives it. <paramref name="namedAt"/> is blamed for errors.
    /// </summary>
    /// <exception cref="SweepException">The file cannot be read, or is too large.</exception>
    public static string ReadFile(string path, int maxMegabytes, Place? namedAt = null)
    {
        using FileStream file = UserFile.Open(path, namedAt, maxMegabytes);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return Decode(bytes);
    }

    /// <summary>Streams the text, and takes over the stream, which must be seekable. Line endings are kept.</summary>
    public static TextReader OpenReader(Stream stream, Encoding? encoding = null)
    {
        encoding ??= DetectEncoding(stream);
        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, BufferBytes);
    }

    /// <summary>
    /// Reads as much of a seekable stream as it takes to tell. A reader in this encoding skips the mark.
    /// </summary>
    public static Encoding DetectEncoding(Stream stream)
    {
        var start = new byte[Math.Min(stream.Length, SniffedBytes)];
        stream.Position = 0;
        stream.ReadExactly(start);

        return Array.Find(MarkedEncodings, encoding => start.AsSpan().StartsWith(encoding.Preamble))
            ?? DetectUnmarkedUtf16(start)
            ?? (IsUtf8(stream) ? Encoding.UTF8 : Windows1252);
    }

    // Digits and punctuation in UTF-16 have a zero as every second byte; no other text has zeros at all.
    private static Encoding? DetectUnmarkedUtf16(byte[] start)
    {
        int little = 0;
        int big = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            little += start[i] != 0 && start[i + 1] == 0 ? 1 : 0;
            big += start[i] == 0 && start[i + 1] != 0 ? 1 : 0;
        }

        if (Math.Max(little, big) <= start.Length / 8)
        {
            return null;
        }

        return little >= big ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    // A stray byte, as from joining two files, must not garble the rest, so the majority decides.
    private static bool IsUtf8(Stream stream)
    {
        stream.Position = 0;
        using var reader = new StreamReader(stream, Encoding.UTF8, false, BufferBytes, leaveOpen: true);
        var buffer = new char[BufferBytes / 2];
        (long valid, long invalid) = (0, 0);
        while (reader.Read(buffer) is > 0 and var count)
        {
            ReadOnlySpan<char> text = buffer.AsSpan(0, count);
            while (text.IndexOfAnyExceptInRange('\0', '\u007F') is >= 0 and var at)
            {
                invalid += text[at] == '\uFFFD' ? 1 : 0;
                valid += text[at] == '\uFFFD' ? 0 : 1;
                text = text[(at + 1)..];
            }
        }

        return invalid == 0 || valid > invalid;
    }
}
