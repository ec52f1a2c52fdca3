using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Keeps the columns of one written table apart.</summary>
internal sealed class ColumnNames(Problems problems, params string[] reserved)
{
    private static readonly string[] OfResults = ["row", "status", "scenario", "step_used", "step_error"];

    private readonly string[] own = reserved.Length > 0 ? reserved : OfResults;
    private readonly HashSet<string> exact = [];
    private readonly HashSet<string> anyCase = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether HpcSweep writes a column of this name itself.</summary>
    public bool IsOwn(string name) => own.Contains(name);

    public void Add(string name, Place place)
    {
        string quoted = DiagnosticText.Quote(name);
        if (IsOwn(name))
        {
            problems.Error($"{quoted} is a column that HpcSweep writes itself", place, "choose another name");
        }
        else if (!exact.Add(name))
        {
            problems.Error($"two columns would be called {quoted}", place, "rename or remove one of them");
        }
        else if (anyCase.TryGetValue(name, out string? twin) || (twin = OwnTwinOf(name)) is not null)
        {
            string message = $"the columns {quoted} and '{twin}' differ only in case";
            problems.Warning(message, place, "DuckDB will rename one of them");
        }

        anyCase.Add(name);
    }

    private string? OwnTwinOf(string name) =>
        Array.Find(own, column => column.Equals(name, StringComparison.OrdinalIgnoreCase));
}
