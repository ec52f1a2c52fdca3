namespace HpcSweep.Compiler;

/// <summary>The columns of the settings that give a set the times of one track.</summary>
internal sealed class TrackColumns
{
    public TrackColumns(Track track, Formulas settings)
    {
        Track = track;
        Every = track.Every is null ? null : settings.Add(track.Every);
        From = settings.Add(track.From);
        To = settings.Add(track.To);
        Delays = [.. track.Lags.Select(lag => settings.Add(lag.Delay))];
        bool isFixed = Array.TrueForAll(track.Listed, time => time.IsConstant);
        FixedTimes = isFixed ? Array.ConvertAll(track.Listed, time => time.Number) : null;
        Listed = isFixed ? [] : Array.ConvertAll(track.Listed, settings.Add);
        Spread = track is Likelihood { Spread: { Level: <= Level.Set } spread } ? settings.Add(spread) : null;
    }

    public Track Track { get; }

    public int? Every { get; }

    public int From { get; }

    public int To { get; }

    public int[] Delays { get; }

    /// <summary>The listed times, if they are the same for every set. They then take no columns.</summary>
    public double[]? FixedTimes { get; }

    public int[] Listed { get; }

    /// <summary>The second argument of some observations' distribution, if it uses parameters only.</summary>
    public int? Spread { get; }
}
