using HpcSweep.Definition.Plots;
using HpcSweep.Storage;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Storage;

public sealed class PictureFolderTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string[] Files =>
    [
        .. new DirectoryInfo(scratch.PathOf("plots")).GetFiles("*.png")
            .Select(file => file.Name)
            .Order(StringComparer.Ordinal),
    ];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Any_names_give_distinct_files_inside_the_folder()
    {
        Draw("../up", "peak", "Peak", "β/γ", "", "-rf", "CON", new string('长', 300));

        string[] stems = ["Peak-2", "___up", "peak", "plot_", "plot_CON", "rf", "β_γ", new string('长', 48)];
        Assert.Equal(stems.Select(stem => $"{stem}.png"), Files);
    }

    [Fact]
    public void Stale_pictures_go_but_files_that_the_user_made_or_edited_stay()
    {
        Draw("stale", "edited", "current");
        scratch.Write("plots/edited.png", "with an arrow");
        scratch.Write("plots/mine.png", "a photograph");

        Draw("current");

        Assert.Equal(["current.png", "edited.png", "mine.png"], Files);
    }

    [Fact]
    public void A_users_file_with_a_plots_name_is_moved_aside()
    {
        scratch.Write("plots/peak.png", "a photograph");

        Draw("peak");

        Assert.Equal(["peak.kept.png", "peak.png"], Files);
        Assert.Equal("a photograph", File.ReadAllText(scratch.PathOf("plots/peak.kept.png")));
    }

    private void Draw(params string[] names)
    {
        var folder = new PictureFolder(scratch.PathOf("plots"));
        foreach (string name in names)
        {
            folder.Save(name, PlotFormat.Png, Guid.NewGuid().ToByteArray());
        }

        folder.RemoveStale();
    }
}
