using HpcSweep.Data;
using HpcSweep.Language;
using static HpcSweep.Language.DiagnosticText;

namespace HpcSweep.Definition;

/// <summary>
/// Sorts the rows of a table by the labels in its <c>index</c> columns, of which there may be none. Two rows may not
/// have the same labels, and the same time if there is a column for that.
/// </summary>
internal sealed class LongForm
{
    private const int MostStrays = 1_000;

    private readonly NamedTable table;
    private readonly IReadOnlyList<Dimension> dimensions;
    private readonly int[] index;
    private readonly List<(DataCell[] Labels, DataCell[] Cells)> rows = [];

    // For each dimension, the texts in its column that are not its labels.
    private readonly HashSet<string>[] strays;

    /// <param name="table">The file, which is read to its end.</param>
    /// <param name="index">A column for each dimension.</param>
    /// <param name="dimensions">What the labels belong to.</param>
    /// <param name="values">The positions of the cells to keep.</param>
    /// <param name="time">The position of the time, which is then the first cell kept.</param>
    /// <exception cref="SweepException">The file has a fault.</exception>
    public LongForm(
        NamedTable table, string[] index, IReadOnlyList<Dimension> dimensions, int[] values, int? time = null)
    {
        (this.table, this.dimensions) = (table, dimensions);
        this.index = [.. index.Select(table.PositionOf)];
        strays = [.. dimensions.Select(_ => new HashSet<string>())];
        Read(values, time);
    }

    /// <summary>What to say of the rows whose labels belong to no element; null if there are none.</summary>
    public (string Message, string Hint)? PassedOver()
    {
        int slot = Array.FindIndex(strays, texts => texts.Count > 0);
        if (slot < 0)
        {
            return null;
        }

        string list = NearestName.List([.. strays[slot].Select(Quote)]);
        return (
            $"passed over the rows of {Path.GetFileName(table.Source.Path)} for {list}",
            $"they are not labels of {dimensions[slot].Name}; to silence this, list the wanted ones in 'where'");
    }

    /// <summary>The kept cells of the rows, in file order, for each wanted combination of positions.</summary>
    /// <exception cref="SweepException">One of them has no row.</exception>
    public Func<int[], List<DataCell[]>> Sort(IEnumerable<int[]> wanted)
    {
        Func<string, int>[] positionOf = [.. dimensions.Select(PositionsAlong)];
        ILookup<string, DataCell[]> sorted = rows.ToLookup(
            row => string.Join(',', row.Labels.Select((label, slot) => positionOf[slot](label.Text))),
            row => row.Cells);
        return wanted.FirstOrDefault(at => !sorted.Contains(string.Join(',', at))) is { } absent
            ? throw NoRowFor(absent)
            : at => [.. sorted[string.Join(',', at)]];
    }

    private void Read(int[] values, int? time)
    {
        int[] key = time is int position ? [.. index, position] : index;
        int[] kept = time is null ? values : [time.Value, .. values];
        Dictionary<string, int> lineOf = [];
        while (table.MoveNext())
        {
            if (IsStray())
            {
                continue;
            }

            DataFile.RefuseTooManyCells(rows.Count + 1, kept.Length, table.Source);
            DataCell[] identity = Array.ConvertAll(key, at => DataCell.TextAt(table.Row, at));
            string joined = string.Join('\n', identity.Select(cell => cell.Text));
            if (!lineOf.TryAdd(joined, table.Row.PlaceOf(0).Line) && identity is not [.., { Text: "" }])
            {
                throw Repeated(key, identity, values, lineOf[joined]);
            }

            rows.Add((identity[..index.Length], Array.ConvertAll(kept, at => DataCell.At(table.Row, at))));
        }
    }

    private bool IsStray()
    {
        for (int slot = 0; slot < index.Length; slot++)
        {
            string text = table.Row.Text(index[slot]).Trim().ToString();
            Dimension dimension = dimensions[slot];
            if (dimension.IsCounted ? text == "" || Totals.IsLabel(text) : dimension.Match(text) is null)
            {
                _ = strays[slot].Count < MostStrays && strays[slot].Add(text);
                return true;
            }
        }

        return false;
    }

    // A dimension that is only a count takes the file's own labels: bands and numbers rising, others as they come.
    private Func<string, int> PositionsAlong(Dimension dimension)
    {
        int[] slots = [.. Enumerable.Range(0, index.Length).Where(slot => dimensions[slot] == dimension)];
        string[] found = [.. slots.SelectMany(slot => rows.Select(row => row.Labels[slot].Text)).Distinct()];
        if (found.All(text => dimension.Match(text) is not null))
        {
            return text => dimension.Match(text)!.Value;
        }

        if (found.Length != dimension.Count)
        {
            throw table.Source.Unsuitable(
                $"has {found.Length} labels for {dimension.Name}, which needs {dimension.Count}",
                $"they are {NearestName.List([.. found.Select(Quote)])}");
        }

        int[]? ages = AgeBands.LowerEnds(found);
        Dictionary<string, int> positions = found.Index()
            .OrderBy(label => NumberReader.Parse(label.Item) ?? ages?[label.Index] ?? 0)
            .Select((label, position) => (label.Item, position))
            .ToDictionary();
        return text => positions[text];
    }

    private SweepException NoRowFor(int[] positions)
    {
        string[] labels = [.. positions.Select((at, slot) => dimensions[slot].Labels[at])];
        int lacking = Enumerable.Range(0, index.Length).FirstOrDefault(
            slot => !rows.Exists(row => dimensions[slot].Match(row.Labels[slot].Text) == positions[slot]), -1);
        string hint = lacking < 0 || strays[lacking].Count == 0
            ? PassedOver()?.Message ?? "every element needs a row, even if its value is 0"
            : NearestName.Hint(labels[lacking], strays[lacking])
                ?? $"the column has {NearestName.List([.. strays[lacking].Select(Quote)])}";
        IEnumerable<string> element = dimensions.Zip(labels, (dimension, label) => $"{dimension.Name} {Quote(label)}");
        return table.Source.Unsuitable($"has no row for {string.Join(" and ", element)}", hint);
    }

    private SweepException Repeated(int[] key, DataCell[] identity, int[] values, int firstLine)
    {
        Dictionary<int, string> shared = key.Zip(identity.Select(cell => cell.Text)).Distinct().ToDictionary();
        string? where = KeyHints.Where(table, shared, values.ToHashSet().Contains);
        string hint = where is null ? "keep only one of them" : KeyHints.Advise(table, where);
        if (identity.Length == 0)
        {
            return table.Source.Unsuitable("has several rows, and just one is wanted", hint);
        }

        string subject = string.Join(" and ", identity.Select(cell => Quote(cell.Text)));
        return new SweepException(Diagnostic.Error(
            $"there is more than one row for {subject}: here and on line {firstLine}", identity[^1].Place, hint));
    }
}
