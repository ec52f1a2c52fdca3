using HpcSweep.Definition;
using HpcSweep.Tests.Support;

namespace HpcSweep.Tests.Definition;

/// <summary>Loads the small model, with changes that read <c>data.csv</c> and with 28 February 2020 as day 0.</summary>
internal sealed class DataSweep : IDisposable
{
    public const string Origin = "time.origin = 2020-02-28";

    public Loading Loading { get; } = new();

    /// <summary>The quoted path of a file that pandas, polars, DuckDB, openpyxl or R wrote.</summary>
    public static string Written(string name) => $"'{Repository.PathOf($"tests/HpcSweep.Tests/Data/Written/{name}")}'";

    /// <summary>The points of the curve that a variable calls, as in <c>0:1 2:3</c>.</summary>
    public static string PointsOf(SweepDefinition sweep, string variable = "v")
    {
        Curve curve = ((CurveExpr)sweep.Variables.Single(each => each.Name == variable).Value).Curve;
        return string.Join(' ', curve.Times.Zip(
            curve.Values, (time, value) => $"{ConstantFolder.Evaluate(time)}:{ConstantFolder.Evaluate(value)}"));
    }

    /// <summary>A curve with these keys, which the variable v calls.</summary>
    public static string CurveWith(string keys, string file = "'data.csv'") =>
        $"curves.c = {{ file = {file}, {keys} }}\nvariables.v = 'c(t)'";

    public SweepDefinition Load(string data, string changes)
    {
        Loading.Folder.Write("data.csv", data);
        return Loading.Extend($"{Origin}\n{changes}");
    }

    public string Error(string data, string changes) =>
        Assert.Single(Assert.Throws<SweepException>(() => Load(data, changes)).Diagnostics).ToString();

    public string Remarks(string data, string changes) => string.Join('\n', Load(data, changes).Diagnostics);

    public double[] Parameters(string data, string changes, params string[] names)
    {
        KnownValues known = Loading.ValuesOf(Load(data, changes).Parameters);
        return Array.ConvertAll(names, name => known.ValueOf(name)!.Value);
    }

    /// <summary>The sweep with its table read to the end.</summary>
    public Sweep Open(string data, string changes)
    {
        Loading.Folder.Write("data.csv", data);
        return Sweep.Load(Loading.Folder.Write("sweep.toml", $"extends = 'model.toml'\n{Origin}\n{changes}"));
    }

    public void Dispose() => Loading.Dispose();
}
