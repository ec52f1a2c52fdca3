using HpcSweep.Engine;
using HpcSweep.Storage;

namespace HpcSweep.Reuse;

/// <summary>A finished part of earlier results, and what its tally tells of each row.</summary>
internal sealed class EarlierPart
{
    private const string UnknownMethod = Tally.MethodPrefix + "not recorded";

    private readonly Tally tally;
    private readonly List<string> countsOfEveryRow = [];

    public EarlierPart(Manifest manifest, Part part, Tally tally)
    {
        Manifest = manifest;
        Part = part;

        // Only a count that takes in every row says anything of one row.
        bool hasSeveralMethods = false;
        foreach ((string name, long rows) in tally.Counts)
        {
            if (rows != part.RowCount)
            {
                hasSeveralMethods |= name.StartsWith(Tally.MethodPrefix, StringComparison.Ordinal);
            }
            else if (!name.StartsWith(Tally.NumericsPrefix, StringComparison.Ordinal))
            {
                countsOfEveryRow.Add(name);
            }
        }

        if (hasSeveralMethods)
        {
            countsOfEveryRow.Add(UnknownMethod);
        }

        // The counts of each column are not needed, and a wide sweep has many.
        this.tally = tally with { Nulls = [], Labels = [] };
    }

    public Manifest Manifest { get; }

    public Part Part { get; }

    /// <summary>Gives a row of the block the counts and warnings that it had here.</summary>
    public void PassOn(long storedRow, RowBlock block, int row)
    {
        foreach (string name in countsOfEveryRow)
        {
            block.Counts[name] = block.Counts.GetValueOrDefault(name) + 1;
        }

        for (int i = 0; i < block.EventsFired.Length; i++)
        {
            block.EventsFired[i] |= tally.EventsFired[i];
        }

        if (tally.Findings.Count > 0)
        {
            AddFindings(storedRow, block.Findings, row);
        }
    }

    private void AddFindings(long storedRow, List<Finding> findings, int row) => findings.AddRange(
        from message in tally.FindingsOf(storedRow - Part.FirstRow)
        select new Finding(row, message, tally.Findings[message].Hint));
}
