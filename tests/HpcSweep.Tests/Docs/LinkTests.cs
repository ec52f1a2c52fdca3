using System.Text.RegularExpressions;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Docs;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file_and_a_heading_that_exist()
    {
        IEnumerable<string> broken =
            from page in Manual.Pages
            from link in Link().Matches(Manual.Read(page))
            where !Exists(Repository.PathOf(page), link.Groups["file"].Value, link.Groups["anchor"].Value)
            select $"{page}: {link.Value}";

        Assert.Empty(broken);
    }

    private static bool Exists(string page, string file, string anchor)
    {
        string target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
        return Path.Exists(target) && (anchor.Length == 0 || AnchorsOf(target).Contains(anchor));
    }

    private static IEnumerable<string> AnchorsOf(string page) =>
        from heading in Heading().Matches(File.ReadAllText(page))
        select Punctuation().Replace(heading.Groups["text"].Value, "").Replace(' ', '-').ToLowerInvariant();

    // A link's text has a space or a bracket before it, which sets it apart from a call such as uptake[age](t).
    [GeneratedRegex(@"(?<!\w)\[(`[^`]*`|[^\[\]`])*\]\((?!https?:)(?<file>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (?<text>.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
