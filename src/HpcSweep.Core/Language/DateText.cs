using System.Globalization;
using System.Text.RegularExpressions;

namespace HpcSweep.Language;

/// <summary>Which comes first in a date such as 2/3/20.</summary>
internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>Reads the many spellings of a date. Each method gives null for text that is not a real date.</summary>
internal static partial class DateText
{
    public const string Example = "2020-03-01";

    // Outside these years, digits that could be a number or a subtraction are taken as that.
    private const int FirstLikelyYear = 1800;
    private const int LastLikelyYear = 2199;

    // As in C, Python and R, the years 69 to 99 are in the last century.
    private const int FirstShortYear = 1969;

    private const int LongestDate = 50;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static bool IsLikely(Moment date) => date.Clock.Year is >= FirstLikelyYear and <= LastLikelyYear;

    /// <summary>A TOML date, or a string that holds a date with its year first and nothing else.</summary>
    public static Moment? In(TomlNode? node) => node switch
    {
        TomlDate => YearFirst(node.Span.Text),
        TomlString text => YearFirst(text.Value),
        _ => null,
    };

    /// <summary>2020-02-28 or 2020/2/28, with or without a time of day.</summary>
    public static Moment? YearFirst(string text) => Read(text, YearFirstForm());

    /// <summary>28Feb2020, 28-Feb-20 or February 28, 2020.</summary>
    public static Moment? WithMonthName(string text) => Read(text, NamedForm());

    /// <summary>2/28/20 or 28.02.2020.</summary>
    public static Moment? YearLast(string text, DateOrder order) =>
        Read(text, YearLastForm(), isSwapped: order == DateOrder.MonthFirst);

    /// <summary>20200228.</summary>
    public static Moment? Compact(string text) => Read(text, CompactForm()) is { } date && IsLikely(date) ? date : null;

    /// <summary>Whether it is a date in any of the spellings that cannot be a number.</summary>
    public static bool IsDate(string text) => (YearFirst(text) ?? WithMonthName(text)
        ?? YearLast(text, DateOrder.DayFirst) ?? YearLast(text, DateOrder.MonthFirst)) is not null;

    /// <summary>In ISO form, and at midnight the date alone, which is how pandas and Excel store a date.</summary>
    public static string Write(DateTime moment) => moment.ToString(
        moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF", Invariant);

    private static Moment? Read(string text, Regex form, bool isSwapped = false)
    {
        text = text.Trim();
        if (text.Length > LongestDate || form.Match(text) is not { Success: true } match)
        {
            return null;
        }

        string yearText = match.Groups["year"].Value;
        int year = yearText.Length > 2 ? Whole(yearText) : FirstShortYear + ((Whole(yearText) + 31) % 100);
        int month = MonthOf(match.Groups[isSwapped ? "day" : "month"].Value);
        int day = Whole(match.Groups[isSwapped ? "month" : "day"].Value);
        if (year == 0 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        var date = new DateTime(year, month, day);
        return match.Length == text.Length ? new Moment(date) : AtTime(date, TimeForm().Match(text, match.Length));
    }

    private static Moment? AtTime(DateTime date, Match time)
    {
        if (!time.Success)
        {
            return null;
        }

        int hour = Whole(time.Groups["hour"].Value);
        if (time.Groups["half"].Value is [var half])
        {
            hour = (hour % 12) + (half is 'p' or 'P' ? 12 : 0);
        }

        decimal seconds = decimal.Parse($"0{time.Groups["second"].Value}", Invariant);
        DateTime clock = date + new TimeSpan(hour, Whole(time.Groups["minute"].Value), 0)
            + TimeSpan.FromTicks((long)(seconds * TimeSpan.TicksPerSecond));
        var offset = new TimeSpan(Whole(time.Groups["hours"].Value), Whole(time.Groups["minutes"].Value), 0);
        Group zone = time.Groups["zone"];
        return new Moment(clock, !zone.Success ? null : zone.Value.StartsWith('-') ? -offset : offset);
    }

    private static int MonthOf(string text)
    {
        if (char.IsAsciiDigit(text[0]))
        {
            return Whole(text);
        }

        string[] names = Invariant.DateTimeFormat.MonthNames;
        return 1 + Array.FindIndex(names, name => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));
    }

    private static int Whole(string digits) => digits.Length == 0 ? 0 : int.Parse(digits, Invariant);

    [GeneratedRegex(@"^(?<year>[0-9]{4})(?<mark>[-/.])(?<month>[0-9]{1,2})\k<mark>(?<day>[0-9]{1,2})")]
    private static partial Regex YearFirstForm();

    [GeneratedRegex(@"^(?<day>[0-9]{1,2})(?<mark>[-/.]) ?(?<month>[0-9]{1,2})\k<mark> ?(?<year>[0-9]{4}|[0-9]{2})")]
    private static partial Regex YearLastForm();

    [GeneratedRegex("^(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})$")]
    private static partial Regex CompactForm();

    [GeneratedRegex(
        """
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s)?
        ( (?<day>[0-9]{1,2})(st|nd|rd|th)?[-/.\s]{0,2}(?<month>[a-z]{3,9})[-/.,\s]{0,2}
        | (?<month>[a-z]{3,9})[-/.\s]{1,2}(?<day>[0-9]{1,2})(st|nd|rd|th)?[-/.,\s]{1,2} )
        (?<year>[0-9]{4}|[0-9]{2})
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex NamedForm();

    [GeneratedRegex(
        """
        \G(T|,?\s+)(?<hour>[01]?[0-9]|2[0-3]):(?<minute>[0-5][0-9])(:(?<second>[0-5][0-9](\.[0-9]+)?))?
        (\s?(?<half>[ap])m)?
        (\s?(?<zone>Z|UTC|GMT|[-+](?<hours>[01][0-9])(:?(?<minutes>[0-5][0-9]))?))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex TimeForm();
}
