using static HpcSweep.Tests.Engine.Generated.Formula;

namespace HpcSweep.Tests.Engine.Generated;

/// <summary>An event that moves a share of one state to another, when its signal rises through zero.</summary>
internal sealed record Transfer(Formula Signal, int From, int To, double Share, bool Repeats);

/// <summary>An epidemic model whose flows have switches, kinks and pulses, drawn from a seed.</summary>
internal sealed class CompartmentModel
{
    public const double End = 60;

    public static readonly string[] Names = ["S", "I", "H", "R"];
    public static readonly double[] Initial = [0.99, 0.01, 0, 0];

    private static readonly Formula S = State("S", 0);
    private static readonly Formula I = State("I", 1);
    private static readonly Formula H = State("H", 2);
    private static readonly Formula R = State("R", 3);

    private readonly Random random;

    public CompartmentModel(int seed)
    {
        random = new Random(seed);
        Formula infections = Between(0.3, 0.9) * Modifier() * Modifier() * S * I;
        Formula admissions = Between(0.02, 0.08) * I * OneOf(1, IfAbove(H, Between(0.01, 0.06), 0, 1));
        Formula recoveries = Between(0.1, 0.2) * OneOf(I, Call("min", Math.Min, I, Between(0.03, 0.2)));
        Formula discharges = Between(0.05, 0.2) * H;
        Formula waning = OneOf(0, Between(0.01, 0.05) * R, 0.1 * Call("max", Math.Max, 0, R - Between(0.1, 0.5)));
        Formula doses = OneOf(0, Between(0.1, 2) * Pulse() * S, IfAbove(S, Between(0.1, 0.5), Between(0.005, 0.03), 0));
        Rates =
        [
            waning - infections - doses,
            infections - admissions - recoveries,
            admissions - discharges,
            recoveries + discharges + doses - waning,
        ];
        Integrand = OneOf(infections, Call("abs", Math.Abs, I - 0.05), IfAbove(I, Between(0.005, 0.1), 1, 0.1));
        Event = random.Next(3) switch
        {
            0 => null,
            1 => new Transfer(Time - Between(5, 50), From: 0, To: 3, Between(0.1, 0.6), Repeats: false),
            _ => new Transfer(I - Between(0.02, 0.15), From: 1, To: 2, Between(0.2, 0.7), random.Next(2) == 0),
        };
    }

    public Formula[] Rates { get; }

    public Formula Integrand { get; }

    public Transfer? Event { get; }

    public string Text => $"""
        [initial]
        {string.Join('\n', Names.Zip(Initial, (name, value) => $"{name} = {value}"))}
        [derivatives]
        {string.Join('\n', Names.Zip(Rates, (name, rate) => $"{name} = \"{rate.Text}\""))}
        [outputs]
        {string.Join('\n', Names.Select(name => $"last_{name} = \"final({name})\""))}
        area = "integral({Integrand.Text})"
        top = "max(I)"
        [time]
        end = {End}
        {(Event is null ? "" : TextOf(Event))}
        """;

    private static string TextOf(Transfer transfer)
    {
        (string from, string to) = (Names[transfer.From], Names[transfer.To]);
        string moved = $"{transfer.Share} * {from}";
        return $$"""
            [events.transfer]
            when = "{{transfer.Signal.Text}} > 0"
            set = { {{from}} = "{{from}} - {{moved}}", {{to}} = "{{to}} + {{moved}}" }
            repeat = {{(transfer.Repeats ? "true" : "false")}}
            """;
    }

    private double Between(double low, double high) => Math.Round(low + ((high - low) * random.NextDouble()), 4);

    private Formula OneOf(params Formula[] choices) => choices[random.Next(choices.Length)];

    private Formula Pulse()
    {
        Formula distance = (Time - Between(5, 55)) / Between(0.03, 0.5);
        return OneOf(Call("exp", Math.Exp, 0 - (distance * distance)), 1 / (1 + (distance * distance)));
    }

    private Formula Modifier()
    {
        Formula season = Call("sin", Math.Sin, Between(0.1, 1.5) * Time);
        Formula week = Call("mod", (t, period) => t % period, Time, Between(3, 12));
        return OneOf(
            1,
            IfAbove(I, Between(0.02, 0.15), Between(0.1, 0.9), 1),
            IfAbove(H, Between(0.005, 0.04), Between(0.1, 0.9), 1),
            IfAbove(R - I, Between(0.01, 0.4), Between(0.5, 1.8), 1),
            IfAbove(Time, Between(5, 40), Between(0.2, 1.5), 1),
            IfAbove(week, 2, 1, Between(0.2, 0.8)),
            1 + (0.4 * season),
            1 + (0.4 * Call("sign", x => Math.Sign(x), season)),
            1 + (3 * Pulse()),
            1 / (1 + (0.3 * Call("floor", Math.Floor, Between(10, 40) * H))),
            Call("max", Math.Max, 0.2, 1 - (Between(2, 12) * I)));
    }
}
