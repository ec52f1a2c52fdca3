using System.Globalization;
using System.Text.RegularExpressions;

namespace HpcSweep.Data;

/// <summary>Finds the warm-up that Stan saves, if asked, above its draws.</summary>
internal static partial class StanOutput
{
    /// <summary>How many rows below the header are warm-up; 0 for a file that is not Stan's.</summary>
    /// <param name="preamble">The lines above the header.</param>
    /// <param name="header">The header.</param>
    /// <param name="body">The lines below it.</param>
    public static long CountWarmUp(IEnumerable<string> preamble, string header, IEnumerable<string> body)
    {
        Dictionary<string, string> settings = [];
        foreach (Match setting in preamble.Select(line => Setting().Match(line)).Where(match => match.Success))
        {
            settings.TryAdd(setting.Groups["name"].Value, setting.Groups["value"].Value.ToLowerInvariant());
        }

        string? saved = settings.GetValueOrDefault("save_warmup");
        if (!header.Contains("lp__") || saved is "0" or "false" || settings.ContainsValue("fixed_param"))
        {
            return 0;
        }

        long rows = 0;
        foreach (string line in body)
        {
            if (line.StartsWith('#') && line.Contains("Adaptation terminated"))
            {
                return rows;
            }

            rows += line.StartsWith('#') || string.IsNullOrWhiteSpace(line) ? 0 : 1;
        }

        // With adaptation switched off, or a run that was stopped early, nothing marks the end.
        long iterations = WholeIn(settings, "num_warmup") ?? WholeIn(settings, "warmup") ?? 0;
        long thin = Math.Max(WholeIn(settings, "thin") ?? 1, 1);
        return saved is null ? 0 : (iterations + thin - 1) / thin;
    }

    private static long? WholeIn(Dictionary<string, string> settings, string name) =>
        int.TryParse(settings.GetValueOrDefault(name), CultureInfo.InvariantCulture, out int value) ? value : null;

    [GeneratedRegex(@"^#\s*(?<name>\w+)\s*=\s*(?<value>\w+)")]
    private static partial Regex Setting();
}
