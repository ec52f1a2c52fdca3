using System.Text;
using HpcSweep.Data;
using HpcSweep.Definition;
using HpcSweep.Designs;
using HpcSweep.Tests.Designs;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Data;

/// <summary>Reads a file as the <c>[table]</c> of a sweep whose parameters are R0 and gamma.</summary>
internal static class TableFile
{
    private static readonly string[] Parameters = ["R0", "gamma"];

    public static Dictionary<string, Array> ReadText(string text) => ReadBytes(Encoding.UTF8.GetBytes(text));

    public static Dictionary<string, Array> ReadBytes(byte[] bytes)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf("table.csv"), bytes);
        return Read(folder.PathOf("table.csv"));
    }

    public static Dictionary<string, Array> Read(string path)
    {
        using NamedTable table = DataFile.OpenTable(new(path), Parameters);
        string[] names = [.. table.Columns.Select(cell => cell.Text)];
        var source = new TableSource(table.Source, [.. names.Intersect(Parameters)], [.. names.Except(Parameters)]);
        using Design design = Design.Create(new SweepDefinition { Table = source });

        int count = (int)design.RowCount;
        IEnumerable<Array> carried = design.CarriedColumns.Select((_, i) => design.ReadCarried(i, 0, count));
        return design.SweptNames.Concat(source.CarriedColumns)
            .Zip(design.Rows(0, count).Swept.Concat(carried))
            .ToDictionary();
    }
}
