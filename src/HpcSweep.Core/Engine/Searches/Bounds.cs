using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>One row's range of a varied parameter. A position goes from 0 at one end to 1 at the other.</summary>
internal readonly record struct Bounds(double From, double To, bool IsLogarithmic)
{
    // Digits of a value that is nearer to zero than this share of its range are not sought.
    private const double LeastSize = 1e-3;

    /// <exception cref="SweepException">They make no sense.</exception>
    public static Bounds Of(VariedRange range, SetBatch rows, int row)
    {
        (double from, double to) = (rows.Settings[range.From][row], rows.Settings[range.To][row]);
        bool isLogarithmic = range.Parameter.IsLogarithmic;
        if (!(from < to && double.IsFinite(to - from)) || (isLogarithmic && from <= 0))
        {
            throw new SweepException(Diagnostic.Error(
                $"the optimum varies '{range.Parameter.Name}' from {from} to {to}{rows.Where(row)}",
                range.Parameter.Place,
                "the bounds must be finite, with 'from' less than 'to', and above zero on a log scale"));
        }

        return new Bounds(from, to, isLogarithmic);
    }

    public double ValueAt(double position) => position switch
    {
        0 => From,
        1 => To,
        _ when IsLogarithmic => Math.Clamp(Math.Exp(LogarithmAt(position)), From, To),
        _ => Math.Clamp(From + (position * (To - From)), From, To),
    };

    /// <summary>The change of position that would change the value by its own size, up to the whole range.</summary>
    public double SizeAt(double position) =>
        IsLogarithmic ? 1 : Math.Clamp(Math.Abs(ValueAt(position)) / (To - From), LeastSize, 1);

    private double LogarithmAt(double position) => Math.Log(From) + (position * (Math.Log(To) - Math.Log(From)));
}
