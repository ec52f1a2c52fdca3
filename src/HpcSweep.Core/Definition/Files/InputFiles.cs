using HpcSweep.Data;
using HpcSweep.Language;
using HpcSweep.Platform;

namespace HpcSweep.Definition;

/// <summary>Finds and reads the files that a sweep names, and remembers which they were.</summary>
internal sealed class InputFiles(Problems problems)
{
    private readonly List<string> paths = [];
    private readonly Dictionary<TomlString, string> digests = [];

    // Several curves often come from one large file.
    private readonly Dictionary<string, string> digestsByPath = [];

    /// <summary>Full paths, in the order of reading.</summary>
    public IReadOnlyList<string> Paths => [.. paths.Distinct()];

    /// <summary>The SHA-256 of the data file that a string named, or null if it named none.</summary>
    public string? DigestOf(TomlString name) => digests.GetValueOrDefault(name);

    /// <summary>The path that a string names, seen from the file that holds the string.</summary>
    /// <exception cref="SweepException">It cannot be a path.</exception>
    public static string PathOf(TomlString name)
    {
        if (name.Value.Any(char.IsControl))
        {
            throw new SweepException(Diagnostic.Error(TomlSlips.BackslashMessage, name.Span, TomlSlips.BackslashHint));
        }

        return Path.Combine(name.Span.Source.Folder, name.Value.Replace('\\', '/'));
    }

    /// <exception cref="SweepException">The file cannot be read.</exception>
    public SourceText ReadSweep(string path, Place? namedAt)
    {
        string text = UserText.ReadFile(path, Limits.FileMegabytes, namedAt);
        paths.Add(Path.GetFullPath(path));
        return new SourceText(path, text, Path.GetDirectoryName(path) ?? "");
    }

    /// <summary>What is made of the data file that a table names, or null once a fault has been reported.</summary>
    /// <param name="keys">The table, with <see cref="SourceKeys"/>.</param>
    /// <param name="origin">What the file's dates count from.</param>
    /// <param name="read">Reads the file, and throws <see cref="SweepException"/> for a fault.</param>
    public T? ReadData<T>(TableReader keys, Moment? origin, Func<DataSource, T> read)
        where T : class
    {
        if (keys.Text("file") is not { } name)
        {
            return null;
        }

        try
        {
            string path = PathOf(name);
            if (SourceKeys.Read(keys, path, name.Span, origin) is not { } source)
            {
                return null;
            }

            T content = read(source);
            digests[name] = DigestOfFile(path, name.Span);
            paths.Add(Path.GetFullPath(path));
            return content;
        }
        catch (SweepException fault) when (!problems.HasStopped)
        {
            problems.AddRange(fault.Diagnostics);
            return null;
        }
    }

    private string DigestOfFile(string path, Place namedAt)
    {
        if (!digestsByPath.TryGetValue(path, out string? digest))
        {
            using FileStream file = UserFile.Open(path, namedAt);
            digestsByPath[path] = digest = Sha256.Of(file);
        }

        return digest;
    }
}
