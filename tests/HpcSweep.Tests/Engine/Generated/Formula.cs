namespace HpcSweep.Tests.Engine.Generated;

/// <summary>An expression twice over: as a sweep file writes it, and as a function of time and the states.</summary>
internal sealed record Formula(string Text, Func<double, double[], double> At)
{
    public static Formula Time { get; } = new("t", (t, _) => t);

    public static implicit operator Formula(double number) => new($"({number:R})", (_, _) => number);

    public static Formula operator +(Formula a, Formula b) =>
        new($"({a.Text} + {b.Text})", (t, y) => a.At(t, y) + b.At(t, y));

    public static Formula operator -(Formula a, Formula b) =>
        new($"({a.Text} - {b.Text})", (t, y) => a.At(t, y) - b.At(t, y));

    public static Formula operator *(Formula a, Formula b) =>
        new($"({a.Text} * {b.Text})", (t, y) => a.At(t, y) * b.At(t, y));

    public static Formula operator /(Formula a, Formula b) =>
        new($"({a.Text} / {b.Text})", (t, y) => a.At(t, y) / b.At(t, y));

    public static Formula State(string name, int index) => new(name, (_, y) => y[index]);

    public static Formula IfAbove(Formula x, Formula level, Formula above, Formula otherwise) => new(
        $"if({x.Text} > {level.Text}, {above.Text}, {otherwise.Text})",
        (t, y) => x.At(t, y) > level.At(t, y) ? above.At(t, y) : otherwise.At(t, y));

    public static Formula Call(string name, Func<double, double> function, Formula x) =>
        new($"{name}({x.Text})", (t, y) => function(x.At(t, y)));

    public static Formula Call(string name, Func<double, double, double> function, Formula a, Formula b) =>
        new($"{name}({a.Text}, {b.Text})", (t, y) => function(a.At(t, y), b.At(t, y)));
}
