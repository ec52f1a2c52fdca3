using System.Globalization;
using ScottPlot;

namespace HpcSweep.Plots.Figures;

/// <summary>Chooses days, or the starts of months or years, to mark on an axis of days since an origin.</summary>
internal static class DateTicks
{
    private const double DaysInMonth = 365.25 / 12;

    private static readonly int[] DaySteps = [1, 2, 7, 14];
    private static readonly int[] MonthSteps =
        [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12_000, 60_000];

    public static bool CanShow(DateTime origin, double day) =>
        DayNumber(origin) + day >= 0 && DayNumber(origin) + day < DateOnly.MaxValue.DayNumber;

    /// <summary>Whether the axis stays inside the calendar, and is long enough to hold two dates.</summary>
    public static bool Suit(DateTime origin, Interval limits) =>
        limits.Length >= 2 && CanShow(origin, limits.Low) && CanShow(origin, limits.High);

    public static IEnumerable<Tick> Along(DateTime origin, Interval limits, int room)
    {
        double shortest = limits.Length / Math.Max(room, 3);
        int days = DaySteps.FirstOrDefault(step => step >= shortest);
        int months = MonthSteps.First(step => step * DaysInMonth >= shortest);

        // Day number 0 is a Monday, so weeks start on Mondays.
        bool IsMarked(DateOnly date) =>
            days > 0 ? date.DayNumber % days == 0 : date.Day == 1 && ((12 * date.Year) + date.Month - 1) % months == 0;

        int first = (int)Math.Ceiling(DayNumber(origin) + limits.Low);
        int last = (int)Math.Floor(DayNumber(origin) + limits.High);
        int? yearShown = null;
        foreach (DateOnly date in Enumerable.Range(first, last - first + 1).Select(DateOnly.FromDayNumber))
        {
            if (IsMarked(date))
            {
                string withinYear = days > 0 ? "d MMM" : months < 12 ? "MMM" : "";
                string format = date.Year == yearShown ? withinYear : $"{withinYear} yyyy".Trim();
                yearShown = date.Year;
                string label = date.ToString(format, CultureInfo.InvariantCulture);
                yield return Tick.Major(date.DayNumber - DayNumber(origin), label);
            }
        }
    }

    private static double DayNumber(DateTime moment) => (moment - DateTime.MinValue).TotalDays;
}
