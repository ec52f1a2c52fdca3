using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>The size that a value would have if none of its terms cancelled. Its rounding noise follows this.</summary>
/// <param name="known">The sizes of some nodes, where these are more than their absolute values.</param>
/// <param name="lowest">Whatever lies below this level counts as one term.</param>
internal sealed class Magnitude(IEnumerable<KeyValuePair<Node, Node>> known, Level lowest = Level.Moving)
{
    private readonly Dictionary<Node, Node> sizes = new(known);

    /// <summary>Whether a product counts the terms of one factor at a time, so that a power does not inflate.</summary>
    public bool IsToFirstOrder { get; init; }

    public static Node Of(Node value) => new Magnitude([]).Measure(value);

    public Node Measure(Node value)
    {
        foreach (Node node in Traversal.OperandsFirst([value], node => node.Level < lowest || sizes.ContainsKey(node)))
        {
            Node[] parts = node.Operands;
            sizes[node] = node.Op switch
            {
                Op.Add or Op.Subtract => Size(parts[0]) + Size(parts[1]),
                Op.Multiply when IsToFirstOrder => FirstOrderProduct(parts[0], parts[1]),
                Op.Fma when IsToFirstOrder => FirstOrderProduct(parts[0], parts[1]) + Size(parts[2]),
                Op.Multiply => Size(parts[0]) * Size(parts[1]),
                Op.Fma => Fma(Size(parts[0]), Size(parts[1]), Size(parts[2])),
                Op.Divide => Size(parts[0]) / Abs(parts[1]),
                Op.Negate or Op.Abs => Size(parts[0]),
                Op.Select => Select(parts[0], Size(parts[1]), Size(parts[2])),
                Op.Pack or Op.ArrayOf => node.With(Array.ConvertAll(parts, Size)),
                Op.Dot => Dot(Size(parts[0]), parts[1].With(Array.ConvertAll(parts[1].Operands, Abs))),
                _ => Abs(node),
            };
        }

        return Size(value);
    }

    private Node FirstOrderProduct(Node a, Node b) => Size(a).Equals(Abs(a)) || Size(b).Equals(Abs(b))
        ? Size(a) * Size(b)
        : Larger(Size(a) * Abs(b), Abs(a) * Size(b));

    private Node Size(Node node) => sizes.GetValueOrDefault(node) ?? Abs(node);
}
