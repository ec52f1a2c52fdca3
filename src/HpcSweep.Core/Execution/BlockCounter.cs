using System.Runtime.InteropServices;
using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Execution;

/// <summary>Keeps the tally of a part's blocks, which arrive in row order.</summary>
internal sealed class BlockCounter(Manifest manifest, Part part)
{
    private const int MaxNamedParameters = 12;

    public Tally Tally { get; } = Tally.Empty(manifest);

    public void Add(RowBlock block, long firstRow)
    {
        int firstComputed = manifest.Columns.Count - block.Values.Length;
        for (int i = 0; i < block.Values.Length; i++)
        {
            ReadOnlySpan<double> values = block.Values[i].AsSpan(0, block.Rows.Count);
            Tally.Nulls[firstComputed + i] += CountNulls(values);

            long[] labels = Tally.Labels[firstComputed + i];
            for (int label = 0; label < labels.Length; label++)
            {
                labels[label] += CountLabel(values, label);
            }
        }

        Tally.AddEvents(block.EventsFired);
        for (int status = (int)RowStatus.Ok + 1; status < Tally.Examples.Length; status++)
        {
            if (Tally.Statuses()[status] > 0 && Tally.Examples[status] is null)
            {
                int row = Array.IndexOf(block.Values[^1], status);
                Tally.Examples[status] = new ExampleRow(firstRow + row, DescribeParameters(block, row));
            }
        }

        foreach ((string name, long rows) in block.Counts)
        {
            Tally.Count(name, rows);
        }

        if (block.Findings.Count > 0)
        {
            AddFindings(block, firstRow);
        }
    }

    private static int CountNulls(ReadOnlySpan<double> values)
    {
        int count = 0;
        foreach (double value in values)
        {
            count += double.IsNaN(value) ? 1 : 0;
        }

        return count;
    }

    // Counting bit patterns is vectorised, and counting doubles is not.
    private static int CountLabel(ReadOnlySpan<double> values, int label) =>
        MemoryMarshal.Cast<double, long>(values).Count(BitConverter.DoubleToInt64Bits(label));

    private void AddFindings(RowBlock block, long firstRow)
    {
        foreach (IGrouping<string, Finding> alike in block.Findings.GroupBy(finding => finding.Message))
        {
            Finding first = alike.MinBy(finding => finding.Row)!;
            var example = new ExampleRow(firstRow + first.Row, DescribeParameters(block, first.Row));
            int rows = alike.DistinctBy(finding => finding.Row).Count();
            Tally.AddFinding(alike.Key, new CountedFinding(rows, example, first.Hint));
            foreach (Finding finding in alike)
            {
                Tally.MarkFinding(alike.Key, firstRow - part.FirstRow + finding.Row, part.RowCount);
            }
        }
    }

    private string DescribeParameters(RowBlock block, int row)
    {
        List<string> settings = [.. manifest.Columns
            .Where(column => column.Role == ColumnRole.Swept)
            .Select((column, i) => FormattableString.Invariant($"{column.Name} = {block.Rows.Swept[i][row]}"))];
        if (manifest.Shape.Scenarios.Count > 0)
        {
            settings.Insert(0, $"scenario = {manifest.Shape.Scenarios[block.Rows.Scenarios[row]]}");
        }

        return string.Join(", ", settings.Take(MaxNamedParameters))
            + (settings.Count > MaxNamedParameters ? ", ..." : "");
    }
}
