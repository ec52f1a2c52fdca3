using HpcSweep.Tests.Definition;

namespace HpcSweep.Tests.Equilibria;

public sealed class RefusalTests : IDisposable
{
    private const string Table = "infection.states = ['I']\ninfection.new = { I = 'infections' }\n";

    private readonly Loading loading = new();

    [Theory]
    [InlineData("infection.states = ['J']", "'J'", "unknown state 'J'")]
    [InlineData("infection.states = ['gamma']", "'gamma'", "only states are infected")]
    [InlineData("infection.states = []", "[]", "at least one state")]
    [InlineData("infection.states = ['I']\ninfection.new = { S = 'infections' }", "S", "not among the infected")]
    [InlineData("infection.states = ['I']\ninfection.new = { I = 'beta * S' }", "{", "none of the infected")]
    [InlineData("infection.states = ['I']\ninfection.free = { I = 1 }", "I", "zero in the disease-free state")]
    [InlineData("infection.states = ['I']\ninfection.free = { S = 'alarm' }", "alarm", "cannot use the event")]
    [InlineData("outputs.x = 'final(growth_rate())'", "growth_rate", "needs an [infection] table")]
    [InlineData("infection.states = ['I']\noutputs.x = 'final(reproduction_number())'", "infection", "needs 'new'")]
    [InlineData(Table + "outputs.x = 'reproduction_number()'", "reproduction_number", "disease_free(x)")]
    [InlineData(Table + "outputs.x = 'max(growth_rate())'", "growth_rate", "every = 1")]
    [InlineData(Table + "outputs.x = 'final(growth_rate(I))'", "growth_rate", "takes 0 arguments")]
    [InlineData(Table + "outputs.x = 'steady(max(I))'", "max", "cannot use max()")]
    [InlineData(Table + "derivatives.S = '-growth_rate()'", "growth_rate", "a derivative cannot use growth_rate()")]
    [InlineData(Table + "variables.r = 'growth_rate()'\nderivatives.S = 'r'", "r", "or an eigenvalue")]
    [InlineData(Table + "variables.r = 'growth_rate()'\nevents.alarm.when = 'r < 0'", "r", "an event cannot use")]
    [InlineData(Table + "parameters.x = 'disease_free(S)'", "disease_free", "a parameter cannot use")]
    [InlineData("parameters.x = 'spectral_radius(N)'", "spectral_radius", "rows and columns are alike")]
    [InlineData("parameters.x = 'spectral_radius(M)'", "M", "unknown name 'M'")]
    [InlineData("parameters.x = 'spectral_radius(N[i] for i in age)'", "spectral_radius", "for i in age for j")]
    [InlineData("variables.x = 'spectral_radius(S for i in age for j in age)'", "S", "use only parameters")]
    public void A_mistake_is_named(string changes, string culprit, string phrase) =>
        Loading.AssertPointsAt(Assert.Single(loading.Errors(changes)), culprit, phrase);

    [Fact]
    public void A_curve_may_still_have_the_name_of_one_of_these_functions()
    {
        const string Changes = """
            curves.growth_rate = { times = [0], values = [1] }
            derivatives.S = '-growth_rate(t)'
            """;

        Assert.Null(loading.Extend(Changes).Equilibria);
    }

    [Theory]
    [InlineData("disease_free(S)", false)]
    [InlineData("disease_free(S) + alarm", true)]
    [InlineData("disease_free(S) + steady(S)", true)]
    public void A_sweep_is_run_through_time_only_if_it_needs_that(string peak, bool isRun) =>
        Assert.Equal(isRun, loading.Extend($"{Table}outputs.peak = '{peak}'").Time is not null);

    public void Dispose() => loading.Dispose();
}
