using ScottPlot;

namespace HpcSweep.Plots.Figures;

/// <summary>Chooses round values to mark on an axis.</summary>
internal static class Ticks
{
    private const int Digits = 14;
    private const double Slack = 1e-9;

    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    /// <summary>At most about <paramref name="room"/> of the ticks have labels.</summary>
    public static Tick[] Along(Axis axis, int room)
    {
        if (axis.Names.Count > 0)
        {
            return [.. axis.Names.Select((name, position) => Tick.Major(position, name))];
        }

        Interval limits = axis.Limits;
        double slack = Slack * limits.Length;
        IEnumerable<Tick> ticks = axis switch
        {
            { Notation.Origin: DateTime origin, IsLogarithmic: false } when DateTicks.Suit(origin, limits) =>
                DateTicks.Along(origin, limits, room),
            { Notation.IsPercent: true } => Percentages(limits, axis.IsLogarithmic, room),
            _ => axis.IsLogarithmic ? Logarithmic(limits, room) : Linear(limits, room),
        };
        return [.. ticks.Where(tick => tick.Position >= limits.Low - slack && tick.Position <= limits.High + slack)];
    }

    private static IEnumerable<Tick> Percentages(Interval limits, bool isLogarithmic, int room)
    {
        IEnumerable<Tick> ticks = isLogarithmic
            ? Logarithmic(new Interval(limits.Low + 2, limits.High + 2), room)
            : Linear(new Interval(100 * limits.Low, 100 * limits.High), room);
        return from tick in ticks
               let position = isLogarithmic ? tick.Position - 2 : tick.Position / 100
               select new Tick(position, tick.IsMajor ? $"{tick.Label}%" : "", tick.IsMajor);
    }

    private static IEnumerable<Tick> Linear(Interval limits, int room)
    {
        double shortest = limits.Length / Math.Max(room, 3);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(shortest)));
        double step = decade * RoundSteps.First(multiple => multiple * decade >= shortest * (1 - Slack));
        double first = Math.Floor(limits.Low / step);
        double largest = Math.Max(Math.Abs(limits.Low), Math.Abs(limits.High));
        string LabelOf(double value) => largest switch
        {
            >= 1e7 and < 1e10 when value != 0 => $"{NumberText.Plain(value / 1e6, Digits)} million",
            >= 1e7 or < 1e-3 => NumberText.Scientific(value, Digits),
            _ => NumberText.Plain(value, Digits),
        };

        return Enumerable.Range(0, (int)(limits.Length / step) + 3)
            .Select(index => (first + index) * step)
            .Select(value => Tick.Major(value, LabelOf(value)));
    }

    private static IEnumerable<Tick> Logarithmic(Interval limits, int room)
    {
        if (limits.Length < 0.9)
        {
            return Linear(new Interval(Math.Pow(10, limits.Low), Math.Pow(10, limits.High)), room - 1)
                .Where(tick => tick.Position > 0)
                .Select(tick => Tick.Major(Math.Log10(tick.Position), tick.Label));
        }

        int first = (int)Math.Floor(limits.Low);
        return Enumerable.Range(first, (int)limits.Length + 2).SelectMany(exponent => Decade(exponent, limits, room));
    }

    private static IEnumerable<Tick> Decade(int exponent, Interval limits, int room)
    {
        int stride = (int)Math.Ceiling(limits.Length / Math.Max(room, 3));
        bool isPlain = limits.Low > -4 && limits.High < 5;
        string LabelOf(int multiple) => isPlain
            ? NumberText.Plain(multiple * Math.Pow(10, exponent), Digits)
            : NumberText.Scientific(multiple * Math.Pow(10, exponent), 2);

        yield return exponent % stride == 0 ? Tick.Major(exponent, LabelOf(1)) : Tick.Minor(exponent);
        for (int multiple = 2; multiple < 10 && stride == 1; multiple++)
        {
            double position = exponent + Math.Log10(multiple);
            bool isLabelled = multiple is 2 or 5 && limits.Length < Math.Max(2, room / 3.0);
            yield return isLabelled ? Tick.Major(position, LabelOf(multiple)) : Tick.Minor(position);
        }
    }
}
