using HpcSweep.Data;
using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Reads the keys that go wherever a <c>file</c> does.</summary>
internal static class SourceKeys
{
    public static string[] All { get; } = ["file", "where", "sheet", "date_format"];

    /// <summary>Null once a mistake has been reported.</summary>
    public static DataSource? Read(TableReader table, string path, Place namedAt, Moment? origin)
    {
        int errors = table.Problems.ErrorCount;
        var source = new DataSource(path, namedAt)
        {
            Origin = origin,
            Sheet = (table["sheet"] as TomlNumber)?.ToString() ?? table.Text("sheet")?.Value,
            Where = [.. (table.Table("where")?.Entries ?? []).Select(entry => ReadCondition(entry, table.Problems))],
            DateOrder = table.Choice("date_format", "d/m/y", "m/d/y") switch
            {
                null => null,
                "d/m/y" => DateOrder.DayFirst,
                _ => DateOrder.MonthFirst,
            },
        };
        bool isSound = table.Problems.ErrorCount == errors && !All.Any(key => table[key] is TomlMistake);
        return isSound ? source : null;
    }

    /// <summary>The columns that <c>index</c> names: none if it is absent.</summary>
    public static string[] Index(TableReader table) => [.. table.Texts("index")?.Select(name => name.Value) ?? []];

    private static RowCondition ReadCondition(TomlEntry entry, Problems problems)
    {
        IReadOnlyList<TomlNode> values = entry.Value is TomlArray list ? list.Items : [entry.Value];
        if (values.Count == 0 || values.Any(value => value is TomlArray or TomlTable))
        {
            problems.Error(
                "'where' gives each column a value, or a list of values",
                entry.Value.Span,
                "as in where = { country = \"Northland\" }; put a column's name in quotes if it has a dot");
        }

        return new RowCondition(entry.Name, values);
    }
}
