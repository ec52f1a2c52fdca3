namespace HpcSweep.Language;

/// <summary>Writes pieces of TOML for a user to paste into a sweep file.</summary>
internal static class TomlText
{
    public static string Quote(string text) =>
        $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").Replace("\t", "\\t")}\"";

    public static string Key(string name) =>
        name.Length > 0 && name.All(x => char.IsAsciiLetterOrDigit(x) || x is '_' or '-') ? name : Quote(name);
}
