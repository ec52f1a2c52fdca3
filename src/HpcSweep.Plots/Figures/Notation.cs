using System.Globalization;

namespace HpcSweep.Plots.Figures;

/// <summary>How a column's values are written: as they are, as percentages, or as dates from an origin.</summary>
internal readonly record struct Notation(bool IsPercent = false, DateTime? Origin = null)
{
    /// <summary>With as many digits as it takes to tell the values apart.</summary>
    public string[] Distinct(IReadOnlyList<double> values)
    {
        if (Origin is DateTime origin && values.All(day => DateTicks.CanShow(origin, day)))
        {
            DateTime[] dates = [.. values.Select(origin.AddDays)];
            string format = dates.All(date => date == date.Date) ? "d MMM yyyy" : "d MMM yyyy HH:mm";
            return [.. dates.Select(date => date.ToString(format, CultureInfo.InvariantCulture))];
        }

        return IsPercent
            ? [.. NumberText.Distinct([.. values.Select(share => 100 * share)]).Select(number => $"{number}%")]
            : NumberText.Distinct(values);
    }
}
