using System.Text;
using System.Xml;
using System.Xml.Linq;
using HpcSweep.Definition.Plots;
using HpcSweep.Plots.Data;
using HpcSweep.Plots.Figures;
using HpcSweep.Plots.Rendering;
using SkiaSharp;
using static HpcSweep.Tests.Plots.MadeUpResults;

namespace HpcSweep.Tests.Plots;

public sealed class PageTests
{
    [Fact]
    public void Null_and_zero_have_different_pixels_on_their_own_sides_of_a_map()
    {
        Figure figure = new MadeUpResults().Axis("a", 2).Axis("b", 2)
            .Output("z", row => row["b"] == 1 ? 1 : row["a"] == 0 ? double.NaN : 0)
            .Draw(Plot("a", "b", "z"));

        using SKBitmap picture = SKBitmap.Decode(Page.Render(figure));

        SKColor At(double x, double y) => picture.GetPixel((int)(x * picture.Width), (int)(y * picture.Height));
        Assert.Contains(At(0.2, 0.7), new[] { Theme.NullGround.ToSKColor(), Theme.NullHatch.ToSKColor() });
        Assert.Equal(SKColor.Parse("#440154"), At(0.55, 0.7));
        Assert.True(At(0.2, 0.25) is { Red: > 240, Green: > 220, Blue: < 50 }, "The highest value is yellow.");
        Assert.Contains(new LegendEntry("no value (null)", Swatch.Hatch), figure.Legend);
    }

    [Fact]
    public void The_carried_font_has_the_letters_that_models_and_ticks_use() =>
        Assert.True(TextPen.Small.WidthOf("β") > 0 && Fonts.Carried.ContainsGlyphs("βγλЖ₀−×…⁻⁰¹²³⁴⁵⁶⁷⁸⁹"));

    [Theory]
    [InlineData(null)]
    [InlineData(20.0)]
    public void A_png_has_its_size_and_states_its_resolution(double? fontSize)
    {
        byte[] png = Page.Render(Line(new PlotPaper(8, 4.5, 100, fontSize)));

        using SKBitmap picture = SKBitmap.Decode(png);
        Assert.Equal((800, 450), (picture.Width, picture.Height));

        // 3,937 pixels to a metre, and the checksum that zlib gives for the chunk.
        Assert.Equal("000000097048597300000F6100000F6101A83FA769", Convert.ToHexString(png[33..54]));
    }

    [Fact]
    public void A_pdf_has_its_size_in_points()
    {
        byte[] pdf = Page.Render(Line(new PlotPaper(8, 4.5)) with { Format = PlotFormat.Pdf });

        Assert.Matches(@"(?s)^%PDF.*/MediaBox \[0 0 576 324\]", Encoding.Latin1.GetString(pdf));
    }

    [Fact]
    public void An_axis_label_has_the_font_size_and_the_panel_fills_the_picture()
    {
        Figure figure = Line(new PlotPaper(12, 6, FontSize: 18)) with { Format = PlotFormat.Svg };

        XElement svg = XElement.Parse(Encoding.UTF8.GetString(Page.Render(figure)));

        double[] box = [.. svg.Attribute("viewBox")!.Value.Split(' ').Select(XmlConvert.ToDouble)];
        XElement label = svg.Elements().Single(element => element.Value.Trim() == "a");
        Assert.Equal("12in", svg.Attribute("width")!.Value);
        Assert.Equal(18, (double)label.Attribute("font-size")! * 12 * 72 / box[2], tolerance: 0.2);
        Assert.InRange((double)label.Attribute("x")! / box[2], 0.48, 0.56);
        Assert.InRange((double)label.Attribute("y")! / box[3], 0.9, 0.98);
    }

    [Theory]
    [InlineData(1, 150, 40, "leaves no room for the data")]
    [InlineData(60, 1200, 10, "over 100,000,000 pixels")]
    public void An_impossible_size_is_refused(double inches, double dpi, double fontSize, string reason) =>
        Assert.Contains(
            reason, Assert.Throws<PlotException>(() => Page.Render(Line(new(inches, inches, dpi, fontSize)))).Message);

    [Fact]
    public void A_script_that_the_carried_font_lacks_gets_a_system_font_or_is_reported()
    {
        bool isInstalled = SKFontManager.Default.FontFamilies
            .Any(family => SKFontManager.Default.MatchFamily(family).ContainsGlyph('流'));
        Figure figure = Line(new()) with { Title = "β 流 \U0010FFFD" };

        string missing = Page.MissingCharacters(figure);

        Assert.EndsWith("\U0010FFFD", missing);
        Assert.DoesNotContain('β', missing);
        Assert.False(isInstalled && missing.Contains('流'));
        Assert.True(missing.Contains('流') || TextRun.Split("流").Single().Typeface.ContainsGlyph('流'));
    }

    [Fact]
    public void Arabic_is_joined_and_runs_from_the_right()
    {
        Assert.Equal(["19", "وباء كورونا "], TextRun.Split("وباء كورونا 19").Select(run => run.Text));
        Assert.True(TextPen.Label.WidthOf("ببب") < 2 * TextPen.Label.WidthOf("ب"), "Joined letters are narrower.");
    }

    [Fact]
    public void In_an_svg_a_users_text_stays_text()
    {
        Figure figure = new MadeUpResults().Axis("a", 3).Output("y", _ => 1)
            .Draw(Plot("a", "y") with { Format = PlotFormat.Svg, Title = "<b>R & \u0007\"β\", \"</b>" });

        XElement svg = XElement.Parse(Encoding.UTF8.GetString(Page.Render(figure)));

        XElement[] texts = [.. svg.Descendants().Where(element => element.Name.LocalName == "text")];
        Assert.Contains("<b>R & \"β\", \"</b>", texts.Select(text => text.Value.Trim()));
        Assert.All(texts, text => Assert.Matches(@"\d$", text.Attribute("x")!.Value));
    }

    [Theory]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(0, 0)]
    [InlineData(-1, 1e300)]
    [InlineData(1e-310, 3e-310)]
    [InlineData(-1.7e308, 1.7e308)]
    [InlineData(1, 1 + 1e-11)]
    public void Every_kind_draws_awkward_values_on_either_scale(double first, double second)
    {
        MadeUpResults results = new MadeUpResults().Sets(2).Axis("a", 2)
            .Output("v", row => row["a"] == 0 ? first : second)
            .Drawn("p", row => row.Set);
        foreach (PlotKind kind in Enum.GetValues<PlotKind>())
        {
            PlotSettings plot = kind switch
            {
                PlotKind.Heatmap => Plot("a", "p", "v"),
                PlotKind.Histogram => Plot("v"),
                _ => Plot("a", "v"),
            };
            foreach (PlotAxis scale in new PlotAxis[] { new(), new(IsLogarithmic: true) })
            {
                Figure figure = results.Draw(plot with { Kind = kind, YAxis = scale, ZAxis = scale });
                byte[] svg = Page.Render(figure with { Format = PlotFormat.Svg });
                Assert.DoesNotMatch("[\" ,ML-](nan|inf)[\" ,L]|NaN\\s|∞", Encoding.UTF8.GetString(svg));
            }
        }
    }

    private static Figure Line(PlotPaper paper) =>
        new MadeUpResults().Axis("a", 3).Output("y", row => row["a"]).Draw(Plot("a", "y") with { Paper = paper });
}
