using HpcSweep.Language;

namespace HpcSweep.Definition;

/// <summary>Finds the date at which t is 0. Any expression may hold a date, so this is read before all else.</summary>
internal static class OriginReader
{
    public const string Rule = "the origin is the date at which t is 0";
    public const string Hint = $"as in origin = {DateText.Example}";

    public static Moment? Read(TableReader root)
    {
        var time = root["time"] as TomlTable;
        if (time?.Find("origin")?.Value is not { } written)
        {
            return DateText.In(time?.Find("start")?.Value) is { } start ? new Moment(start.Clock.Date) : null;
        }

        if (DateText.In(written) is { IsMidnight: true } origin)
        {
            return new Moment(origin.Clock);
        }

        if (written is not TomlMistake)
        {
            root.Problems.Error($"{Rule}, with no time of day", written.Span, Hint);
        }

        // Any date will do, so that the sweep's other dates are not reported too.
        return new Moment(DateTime.UnixEpoch);
    }
}
