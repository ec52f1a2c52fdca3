namespace HpcSweep.Language;

/// <summary>A date and a time of day as a clock shows it, with its offset from UTC if one is given.</summary>
internal readonly record struct Moment(DateTime Clock, TimeSpan? Offset = null)
{
    public bool IsMidnight => Clock.TimeOfDay == TimeSpan.Zero;

    /// <summary>By the calendar, so that midnight in any zone is a whole number of days after a date.</summary>
    public double DaysSince(Moment origin) => (Clock - origin.Clock).TotalDays;

    /// <summary>
    /// The times of a curve. Dates count by the calendar. Times of day count as elapsed time, with UTC where no offset
    /// is given, because a clock that is put back shows an hour twice.
    /// </summary>
    public static double[] DaysSince(Moment origin, IReadOnlyList<Moment> moments) =>
        origin.Offset is null && moments.All(moment => moment.IsMidnight)
            ? [.. moments.Select(moment => moment.DaysSince(origin))]
            : [.. moments.Select(moment => moment.ElapsedSince(origin).TotalDays)];

    private TimeSpan ElapsedSince(Moment origin) =>
        Clock - origin.Clock - Offset.GetValueOrDefault() + origin.Offset.GetValueOrDefault();
}
