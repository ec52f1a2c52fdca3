using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Docs;

/// <summary>The README and the pages of docs/.</summary>
internal static class Manual
{
    /// <summary>Their paths, from the root of the repository.</summary>
    public static IEnumerable<string> Pages =>
        Directory.EnumerateFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Append("README.md");

    public static string Read(string page) => File.ReadAllText(Repository.PathOf(page));
}
