using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>Where the polynomials of the step in hand are kept.</summary>
/// <param name="StartTime">When the step begins.</param>
/// <param name="PerLength">One over its length.</param>
/// <param name="PolynomialOf">Null for a slot that is no moving state.</param>
internal sealed record DenseOutput(Slot StartTime, Slot PerLength, Func<Slot, DensePolynomial?> PolynomialOf);

/// <summary>
/// A state inside a step. After the share s of it, the state has moved from its origin by
/// s (c0 + (1 - s) (c1 + s (c2 + (1 - s) (c3 + ...)))).
/// </summary>
/// <param name="Origin">The state at the start of the step.</param>
/// <param name="Coefficients">They lie evenly spaced.</param>
internal sealed record DensePolynomial(Slot Origin, Slot[] Coefficients)
{
    public static Node Change(IReadOnlyList<Node> coefficients, Node share)
    {
        Node sum = coefficients[^1];
        for (int k = coefficients.Count - 2; k >= 0; k--)
        {
            sum = Fma(k % 2 == 0 ? 1 - share : share, sum, coefficients[k]);
        }

        return share * sum;
    }
}
