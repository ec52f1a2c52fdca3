namespace HpcSweep.Storage;

/// <summary>A result folder, opened for reading. It needs nothing outside the folder.</summary>
internal sealed class StoredResults(ResultFolder folder, Manifest manifest, Survey survey)
{
    public ResultFolder Folder { get; } = folder;

    public Manifest Manifest { get; } = manifest;

    /// <summary>The parts as they were when the folder was opened.</summary>
    public Survey Survey { get; } = survey;

    /// <exception cref="SweepException">It is no result folder, or its manifest cannot be read.</exception>
    public static StoredResults Open(string folder, CancellationToken cancellation = default)
    {
        ResultFolder found = ResultFolder.Existing(folder);
        Manifest manifest = found.ManifestFile.Read();
        return new StoredResults(found, manifest, Survey.Take(found, manifest, manifest.Parts(), cancellation));
    }

    /// <summary>
    /// Streams the named columns of the finished parts, in row order. The batch is reused, so copy what you keep.
    /// </summary>
    public IEnumerable<ColumnBatch> Read(TableKind table, IEnumerable<string> columnNames)
    {
        Dictionary<string, ResultColumn> columns = Manifest.ColumnsOf(table).ToDictionary(column => column.Name);
        foreach (ColumnBatch batch in AppendGroups(table, new ColumnBatch(columnNames.Select(name => columns[name]))))
        {
            yield return batch;
            batch.Clear();
        }
    }

    public ColumnBatch ReadAll(TableKind table)
    {
        var batch = new ColumnBatch(Manifest.ColumnsOf(table));
        return AppendGroups(table, batch).LastOrDefault(batch);
    }

    /// <summary>Adds each row group of the finished parts in turn to the batch, and yields the batch.</summary>
    public IEnumerable<ColumnBatch> AppendGroups(TableKind table, ColumnBatch batch) =>
        Survey.Done.SelectMany(part => AppendGroups(Folder.PathOf(table, part.Index), batch));

    /// <exception cref="IncompleteResultsException">Some part is missing or damaged.</exception>
    public void RequireComplete()
    {
        if (!Survey.IsComplete)
        {
            throw new IncompleteResultsException(
                $"{Folder.Root} is incomplete: it has {Survey.RowsDone:N0} of {Manifest.Rows:N0} rows; "
                + "run the sweep again to finish it");
        }
    }

    public static IEnumerable<ColumnBatch> AppendGroups(string path, ColumnBatch batch)
    {
        using ResultFileStream file = ResultFileStream.Open(path);
        foreach (ColumnBatch grown in new ParquetTableReader(file).AppendGroups(batch))
        {
            yield return grown;
        }
    }
}

/// <summary>A failure rather than bad input: the same command works once the run has finished.</summary>
internal sealed class IncompleteResultsException(string message) : IOException(message);
