namespace HpcSweep.Cli.Arguments;

/// <summary>Gives a command its name and its line in the help.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class VerbAttribute(string name, string help) : Attribute
{
    public string Name => name;

    public string Help => help;
}

/// <summary>Marks a property that is given by its position.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ValueAttribute(int index, string name, string help, bool required = false) : Attribute
{
    public int Index => index;

    public string Name => name;

    public string Help => help;

    public bool Required => required;
}

/// <summary>Marks a property that is given as <c>--name</c>, with a value unless it is a switch.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string name, string help, string? value = null, bool required = false) : Attribute
{
    public string Name => name;

    public string Help => help;

    /// <summary>What stands for the value in the help.</summary>
    public string? Value => value;

    public bool Required => required;
}
