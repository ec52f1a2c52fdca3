using HpcSweep.Language;

namespace HpcSweep.Compiler;

/// <summary>A function of one or two numbers that the kernel calls for each lane in turn.</summary>
internal sealed class LaneFunction
{
    private static readonly List<LaneFunction> Registered = [];
    private static readonly Dictionary<MathFunction, LaneFunction> ByMathFunction =
        MathFunction.All.ToDictionary(function => function, From);

    private LaneFunction(string name, Func<double, double, double> apply, LaneFunction? slope = null)
    {
        Name = name;
        Apply = apply;
        Slope = slope;
        slope?.Primitive = this;
        Id = Registered.Count;
        Registered.Add(this);
    }

    public static LaneFunction Power { get; } = new("pow", PowerOrMissing);

    public static LaneFunction Mod { get; } = new("mod", Modulo.Of);

    /// <summary>The name in a sweep file, with a prime for a derivative.</summary>
    public string Name { get; }

    public Func<double, double, double> Apply { get; }

    public LaneFunction? Slope { get; }

    /// <summary>The function of which this is the <see cref="Slope"/>, if any.</summary>
    public LaneFunction? Primitive { get; private set; }

    /// <summary>How emitted code refers to it.</summary>
    public int Id { get; }

    public static LaneFunction WithId(int id) => Registered[id];

    public static LaneFunction Of(MathFunction function) => ByMathFunction[function];

    private static LaneFunction From(MathFunction function)
    {
        var slope = new LaneFunction(function.Name + "'", (x, _) => function.Slope(x));
        return new LaneFunction(function.Name, (x, _) => function.Value(x), slope);
    }

    // Math.Pow gives 1 for NaN^0 and 1^NaN, where a missing value must pass through. It also takes roots of -infinity.
    private static double PowerOrMissing(double x, double y) =>
        double.IsNaN(x) || double.IsNaN(y) || (x < 0 && Math.Floor(y) != y) ? double.NaN : Math.Pow(x, y);
}
