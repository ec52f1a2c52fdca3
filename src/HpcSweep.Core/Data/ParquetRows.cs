using HpcSweep.Language;
using Parquet.Meta;

namespace HpcSweep.Data;

/// <summary>The rows of a user's Parquet file, its column names first. Only the cells asked for are decoded.</summary>
internal sealed class ParquetRows : IRowReader
{
    private readonly Stream file;
    private readonly DataSource source;
    private readonly List<RowGroup> groups;
    private readonly Column[] columns;
    private long rowNumber = -1;
    private int group = -1;
    private long indexInGroup;

    public ParquetRows(Stream file, DataSource source)
    {
        (this.file, this.source) = (file, source);
        try
        {
            FileMetaData footer = ParquetFooter.Read(file);
            groups = footer.RowGroups;
            columns = [.. FindColumns(footer)];
        }
        catch (Exception error)
        {
            throw Explain(error, null);
        }
    }

    public int Width => columns.Length;

    private bool IsOnHeader => rowNumber == 0;

    public bool MoveNext()
    {
        rowNumber++;
        if (IsOnHeader)
        {
            return Width > 0;
        }

        for (indexInGroup++; group < 0 || indexInGroup >= groups[group].NumRows; indexInGroup = 0)
        {
            if (group + 1 == groups.Count)
            {
                return false;
            }

            group++;
            Array.ForEach(columns, column => column.Chunk = null);
        }

        return true;
    }

    public CellKind KindOf(int column) => columns[column].Type?.Kind ?? CellKind.Text;

    public SweepException? FaultOf(int column) =>
        columns[column].Fault is { } fault ? Explain(fault, columns[column]) : null;

    public bool IsIndex(int column) => columns[column].IsIndex;

    public bool LacksZone(int column) => columns[column].Type?.LacksZone == true;

    public bool IsMissing(int column) => !IsOnHeader && Read(column, static (_, _) => false, ifNull: true);

    public ReadOnlySpan<char> Text(int column) =>
        IsOnHeader ? columns[column].Name : Read(column, static (type, value) => type.Text(value), ifNull: "");

    public double? Number(int column)
    {
        double number = IsOnHeader ? double.NaN : Read(column, static (type, value) => type.Number(value), double.NaN);
        return double.IsFinite(number) ? number : null;
    }

    public Place PlaceOf(int column) =>
        new(source.Path, (int)Math.Clamp(rowNumber, 1, int.MaxValue), column + 1, 1, "");

    public void Dispose() => file.Dispose();

    // The schema is a tree, listed depth first, and each of its leaves has a chunk in every row group.
    private IEnumerable<Column> FindColumns(FileMetaData footer)
    {
        var notes = new WriterNotes(footer);
        string[] index = notes.IndexColumns();
        int leaf = 0;
        for (int at = 1; at < footer.Schema.Count;)
        {
            SchemaElement field = footer.Schema[at];
            var column = new Column(field, leaf, index.Contains(field.Name));
            try
            {
                column.Type = TypeOf(column, notes);
            }
            catch (NotSupportedException fault)
            {
                column.Fault = fault;
            }

            yield return column;
            for (long pending = 1; pending > 0; pending--)
            {
                int children = Math.Max(footer.Schema[at++].NumChildren ?? 0, 0);
                pending += children;
                leaf += children == 0 ? 1 : 0;
            }
        }
    }

    private ParquetType TypeOf(Column column, WriterNotes notes)
    {
        if (column.Field is { NumChildren: > 0 } or { RepetitionType: FieldRepetitionType.REPEATED })
        {
            throw new NotSupportedException("lists or records");
        }

        foreach (RowGroup rows in groups.Where(rows => rows.NumRows != 0))
        {
            ColumnMetaData chunk = rows.Columns[column.Leaf].MetaData ?? throw new NotSupportedException("encryption");
            if (chunk.NumValues != rows.NumRows || chunk.Type != column.Field.Type)
            {
                throw new InvalidDataException("The column does not fit its row group.");
            }

            if (!ParquetChunk.CanUnpack(chunk.Codec))
            {
                throw new NotSupportedException($"{chunk.Codec} compression");
            }
        }

        return ParquetType.Of(column.Field, notes);
    }

    private T Read<T>(int position, Func<ParquetType, StoredValue, T> convert, T ifNull)
    {
        Column column = columns[position];
        ParquetType type = column.Type ?? throw FaultOf(position)!;
        try
        {
            column.Chunk ??= new ParquetChunk(file, groups[group].Columns[column.Leaf].MetaData!, column.Field);
            return column.Chunk.ValueAt(indexInGroup) is { } value ? convert(type, value) : ifNull;
        }
        catch (Exception error)
        {
            throw Explain(error, column);
        }
    }

    // A damaged file raises whatever exception its decoding happens to meet.
    private SweepException Explain(Exception error, Column? column) => error switch
    {
        OutOfMemoryException => UserFile.OutOfMemory(source),
        NotSupportedException when column is not null => source.Unreadable(
            $"its column {DiagnosticText.Quote(column.Name)} has {error.Message}",
            "save that column as plain numbers, text or dates, or the file as CSV"),
        _ => source.Unreadable(
            $"the Parquet is damaged{(column is null ? "" : $" in the column {DiagnosticText.Quote(column.Name)}")}",
            "save it again, or as CSV"),
    };

    private sealed record Column(SchemaElement Field, int Leaf, bool IsIndex)
    {
        public string Name { get; } = Field.Name.Trim();

        /// <summary>Null if there is a fault.</summary>
        public ParquetType? Type { get; set; }

        public NotSupportedException? Fault { get; set; }

        public ParquetChunk? Chunk { get; set; }
    }
}
