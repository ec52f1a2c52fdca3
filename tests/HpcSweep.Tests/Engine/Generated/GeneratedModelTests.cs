namespace HpcSweep.Tests.Engine.Generated;

/// <summary>Holds generated models to a plain solution. <c>HPCSWEEP_TEST_MODELS=2000</c> tries more.</summary>
public sealed class GeneratedModelTests
{
    private static readonly string[] Methods = ["auto", "stiff", "auto", "rk4"];

    private static readonly int Count =
        int.TryParse(Environment.GetEnvironmentVariable("HPCSWEEP_TEST_MODELS"), out int count) ? count : 16;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, Count)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_row_is_ok_and_agrees_with_a_plain_solution(int seed)
    {
        var model = new CompartmentModel(seed);
        var plain = new PlainSolution(model);

        Outcome outcome = Outcome.Of(model.Text, $"time.method=\"{Methods[seed % Methods.Length]}\"");

        Assert.True(outcome.Status is ["ok"], $"{string.Join('\n', outcome.Warnings)}\n{model.Text}");
        string[] columns = [.. CompartmentModel.Names.Select(name => $"last_{name}"), "area", "top"];
        foreach ((string column, double expected) in columns.Zip([.. plain.Last, plain.HighestInfected]))
        {
            Outcome.AssertClose(expected, outcome[column][0], plain.Chatters ? 3e-3 : 1e-5, $"{model.Text}\n{column}");
        }
    }
}
