namespace HpcSweep.Plots.Data;

/// <summary>Gives the points of a series the results of their rows. Both come in row order, so none is kept.</summary>
internal sealed class RowLookup(IEnumerable<Batch> results) : IDisposable
{
    private readonly IEnumerator<Batch> batches = results.GetEnumerator();
    private Batch? current;
    private int index;

    /// <summary>Fills each target with its column's values at the rows, which must not fall.</summary>
    public void Copy(ReadOnlySpan<double> rows, (string Column, double[] Values)[] targets)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            Batch batch = i > 0 && rows[i] == rows[i - 1] ? current! : MoveTo(rows[i]);
            foreach ((string column, double[] values) in targets)
            {
                values[i] = batch[column][index];
            }
        }
    }

    public void Dispose() => batches.Dispose();

    private Batch MoveTo(double row)
    {
        while (current is null || index == current.Count || current[Batch.Row][index] < row)
        {
            if (current is not null && index < current.Count)
            {
                index++;
            }
            else
            {
                current = batches.MoveNext() ? batches.Current : throw new PlotException("a series has no result");
                index = 0;
            }
        }

        return current;
    }
}
