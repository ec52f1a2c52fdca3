namespace HpcSweep.Definition;

/// <summary>The values of the parameters that depend on nothing that varies.</summary>
internal sealed class KnownValues
{
    private readonly Dictionary<string, double> values = [];

    /// <param name="parameters">In dependency order.</param>
    /// <param name="varies">Whether a parameter's definition is replaced from row to row.</param>
    public KnownValues(IReadOnlyList<Assignment> parameters, Func<string, bool> varies)
    {
        foreach (Assignment parameter in parameters.Where(parameter => !varies(parameter.Name)))
        {
            if (Evaluate(parameter.Value) is double value)
            {
                values[parameter.Name] = value;
            }
        }
    }

    public double? ValueOf(string name) => values.TryGetValue(name, out double value) ? value : null;

    public double? Evaluate(Expr expression) => ConstantFolder.Evaluate(expression, ValueOf);
}
