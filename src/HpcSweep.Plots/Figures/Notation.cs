using System.Globalization;

namespace HpcSweep.Plots.Figures;

/// <summary>How a column's values are written: as they are, as percentages, or as dates from an origin.</summary>
internal readonly record struct Notation(bool IsPercent = false, DateOnly? Origin = null)
{
    /// <summary>With as many digits as it takes to tell the values apart.</summary>
    public string[] Distinct(IReadOnlyList<double> values)
    {
        if (Origin is DateOnly origin && values.All(day => DateTicks.CanShow(origin, day)))
        {
            string format = values.All(double.IsInteger) ? "d MMM yyyy" : "d MMM yyyy HH:mm";
            DateTime start = origin.ToDateTime(TimeOnly.MinValue);
            return [.. values.Select(day => start.AddDays(day).ToString(format, CultureInfo.InvariantCulture))];
        }

        return IsPercent
            ? [.. NumberText.Distinct([.. values.Select(share => 100 * share)]).Select(number => $"{number}%")]
            : NumberText.Distinct(values);
    }
}
