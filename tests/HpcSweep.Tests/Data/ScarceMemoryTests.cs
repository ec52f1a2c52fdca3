using System.Diagnostics;
using System.IO.Compression;
using HpcSweep.Tests.Storage;
using HpcSweep.Tests.Support;
using ParquetSharp;

namespace HpcSweep.Tests.Data;

/// <summary>A sound file that does not fit in memory must not be called damaged.</summary>
public sealed class ScarceMemoryTests : IDisposable
{
    private const int HeapBytes = 64 << 20;

    // As a string, each character takes two bytes.
    private const int Characters = HeapBytes / 2;

    private readonly SweepFolder sweep = new("parameters.R0 = 1\ntable.file = 'data'\noutputs.twice = '2 * R0'");

    private string DataPath => sweep.Scratch.PathOf("data");

    public void Dispose() => sweep.Dispose();

    [Fact]
    public async Task A_page_of_Parquet_is_too_large()
    {
        using (var file = new ParquetFileWriter(DataPath, [new Column<string>("R0")]))
        {
            using RowGroupWriter group = file.AppendRowGroup();
            group.NextColumn().LogicalWriter<string>().WriteBatch([new string('0', Characters)]);
            file.Close();
        }

        await ExpectTooLittleMemory();
    }

    [Fact]
    public async Task A_text_of_a_workbook_is_too_large()
    {
        File.Copy(Repository.PathOf("tests/HpcSweep.Tests/Data/Written/writexl.xlsx"), DataPath);
        using (ZipArchive book = ZipFile.Open(DataPath, ZipArchiveMode.Update))
        {
            const string Sheet = "xl/worksheets/sheet1.xml";
            book.GetEntry(Sheet)!.Delete();
            using var cells = new StreamWriter(book.CreateEntry(Sheet).Open());
            cells.Write($"""
                <worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>
                <row r="1"><c r="A1" t="inlineStr"><is><t>{new string('x', Characters)}</t></is></c></row>
                </sheetData></worksheet>
                """);
        }

        await ExpectTooLittleMemory();
    }

    private async Task ExpectTooLittleMemory()
    {
        var start = new ProcessStartInfo(sweep.CommandLine[0], sweep.CommandLine[1..]) { RedirectStandardError = true };
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{HeapBytes:x}";
        using Process process = Process.Start(start)!;
        string error = await process.StandardError.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.Matches("cannot read '.*data': there is not enough memory", error);
        Assert.Equal(2, process.ExitCode);
    }
}
