using System.Reflection;

namespace HpcSweep.Cli.Arguments;

/// <summary>What a verb's attributes say about it.</summary>
internal sealed class VerbSyntax(Type type)
{
    public string Name => Attribute.Name;

    public string Purpose => Attribute.Help;

    public IEnumerable<string> Examples => Create().Examples;

    public IReadOnlyList<ValueSyntax> Values => field ??=
        [.. from property in type.GetProperties()
            let value = property.GetCustomAttribute<ValueAttribute>()
            where value is not null
            orderby value.Index
            select new ValueSyntax(value, property)];

    public IReadOnlyList<OptionSyntax> Options => field ??=
        [.. from property in type.GetProperties()
            let option = property.GetCustomAttribute<OptionAttribute>()
            where option is not null
            select new OptionSyntax(option, property)];

    public string Usage => string.Join(' ', [
        $"hpcsweep {Name}",
        .. Values.Select(value => value.Attribute.Required ? value.Name : $"[{value.Name}]"),
        .. Options.Where(option => option.Attribute.Required).Select(option => option.Usage),
    ]);

    private VerbAttribute Attribute => type.GetCustomAttribute<VerbAttribute>()!;

    public static VerbSyntax Of<TVerb>()
        where TVerb : IVerb, new() => new(typeof(TVerb));

    /// <exception cref="SweepException">The arguments do not fit.</exception>
    public IVerb Parse(IReadOnlyList<string> args) => new ArgumentReader(this).Read(args);

    public IVerb Create() => (IVerb)Activator.CreateInstance(type)!;
}

internal sealed record ValueSyntax(ValueAttribute Attribute, PropertyInfo Property)
{
    public string Name => Attribute.Name;
}

internal sealed record OptionSyntax(OptionAttribute Attribute, PropertyInfo Property)
{
    public string Name => $"--{Attribute.Name}";

    public Type Type => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public bool IsSwitch => Type == typeof(bool);

    public bool IsRepeatable => Type == typeof(IEnumerable<string>);

    public string Usage => IsSwitch ? Name : $"{Name} {Attribute.Value}";
}
