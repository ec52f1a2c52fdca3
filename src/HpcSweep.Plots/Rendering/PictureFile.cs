using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using HpcSweep.Definition.Plots;
using SkiaSharp;

namespace HpcSweep.Plots.Rendering;

/// <summary>Makes the bytes of a PNG, SVG or PDF file from a painting in a sheet's units.</summary>
internal static partial class PictureFile
{
    private const float PointsPerInch = 72;
    private const double InchesPerMetre = 1 / 0.0254;

    public static byte[] Encode(PlotFormat format, Sheet sheet, Action<SKCanvas> paint) => format switch
    {
        PlotFormat.Svg => ToSvg(sheet, paint),
        PlotFormat.Pdf => ToPdf(sheet, paint),
        _ => ToPng(sheet, paint),
    };

    private static byte[] ToPng(Sheet sheet, Action<SKCanvas> paint)
    {
        var image = new SKImageInfo(sheet.Pixels.Width, sheet.Pixels.Height, SKColorType.Rgba8888, SKAlphaType.Opaque);
        using var surface = SKSurface.Create(image);
        surface.Canvas.Scale(sheet.PixelsPerUnit);
        paint(surface.Canvas);

        // Filters suit photographs. Flat colours come out smaller and sooner without them.
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, zLibLevel: 6))!;
        return WithResolution(png.AsSpan(), sheet.Dpi);
    }

    /// <summary>Adds the chunk from which slides and journals take a picture's size, and which Skia omits.</summary>
    private static byte[] WithResolution(ReadOnlySpan<byte> png, float dpi)
    {
        const int EndOfHeader = 33;
        const byte Metres = 1;
        byte[] density = BigEndian((uint)Math.Round(dpi * InchesPerMetre));
        byte[] content = [.. density, .. density, Metres];
        byte[] chunk = [.. "pHYs"u8, .. content];
        byte[] framed = [.. BigEndian((uint)content.Length), .. chunk, .. BigEndian(Crc32(chunk))];
        return [.. png[..EndOfHeader], .. framed, .. png[EndOfHeader..]];
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }

    private static uint Crc32(byte[] bytes)
    {
        const uint Polynomial = 0xEDB88320;
        uint remainder = uint.MaxValue;
        foreach (byte next in bytes)
        {
            remainder ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder >> 1) ^ (uint.IsOddInteger(remainder) ? Polynomial : 0);
            }
        }

        return ~remainder;
    }

    private static byte[] ToPdf(Sheet sheet, Action<SKCanvas> paint)
    {
        using var stream = new MemoryStream();
        using (SKDocument document = SKDocument.CreatePdf(stream, SKDocumentPdfMetadata.Default))
        {
            SKCanvas canvas =
                document.BeginPage(sheet.Inches.Width * PointsPerInch, sheet.Inches.Height * PointsPerInch);
            canvas.Scale(PointsPerInch / sheet.UnitsPerInch);
            paint(canvas);
            document.Close();
        }

        return stream.ToArray();
    }

    private static byte[] ToSvg(Sheet sheet, Action<SKCanvas> paint)
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(sheet.Units), stream))
        {
            paint(canvas);
        }

        // Skia ends lists with a comma, which SVG does not allow. A viewer may lack our font, or want to scale us.
        string svg = Encoding.UTF8.GetString(stream.ToArray())
            .Replace(", \"", "\"")
            .Replace("font-family=\"DejaVu Sans\"", "font-family=\"DejaVu Sans, Verdana, sans-serif\"");
        (SKSize inches, SKSize units) = (sheet.Inches, sheet.Units);
        string size = FormattableString.Invariant($"width=\"{inches.Width}in\" height=\"{inches.Height}in\"");
        string box = FormattableString.Invariant($"viewBox=\"0 0 {units.Width} {units.Height}\"");
        return Encoding.UTF8.GetBytes(SvgSize().Replace(svg, $"{size} {box}", count: 1));
    }

    [GeneratedRegex("""width="\d+" height="\d+"(?=>)""")]
    private static partial Regex SvgSize();
}
