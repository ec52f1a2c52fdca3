using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Points just beside the slides in hand. A <see cref="LaneProcedure"/> reads the states and not the chosen sides, so
/// these are how it gets to see each side of a slide.
/// </summary>
internal sealed class SlidePoints
{
    /// <summary>
    /// A slide often holds a result exactly on its threshold. A mean that is this near is taken to be on it, so that
    /// the clearance does not decide a comparison.
    /// </summary>
    public const double Blur = 100 * Clearance;

    // As a share of the terms of a gap: well clear of rounding, and too little to show in a result.
    private const double Clearance = 1e-11;

    // For a level of zero.
    private const double LeastClearance = 1e-90;

    private readonly IReadOnlyList<Slide> slides;
    private readonly Slot[] states;
    private readonly SparseMatrix gradients;
    private readonly SparseLu overlaps;
    private readonly Substitution chosen;
    private readonly Substitution[] others;

    public SlidePoints(IReadOnlyList<Slide> slides, Slot[] states)
    {
        (this.slides, this.states) = (slides, states);
        gradients = Jacobian.Differentiate([.. slides.Select(slide => slide.Switch.Gap)], states);
        SparseMatrix products = ProductsOfGradients();
        overlaps = new SparseLu(products, SparseLu.ChooseOrder(products)!);
        chosen = PointAcross(null);
        others = [.. slides.Select(PointAcross)];
    }

    /// <summary>A call at the point on the chosen sides, and at that across each slide for its share.</summary>
    public Node Average(Node call) => ((LaneProcedure)call.Detail!).Average(
        Array.ConvertAll(call.Operands, chosen.Apply),
        slides.Zip(others, (slide, other) =>
            (Select(slide.IsSliding, slide.Share, 0), Array.ConvertAll(call.Operands, other.Apply))));

    private SparseMatrix ProductsOfGradients()
    {
        var products = new SparseMatrix(slides.Count);
        foreach ((int row, Slide slide) in slides.Index())
        {
            foreach ((int column, Slide other) in slides.Index())
            {
                int[] shared = [.. gradients.Row(row).Keys.Intersect(gradients.Row(column).Keys)];
                Node product = shared.Aggregate((Node)0, (sum, k) => sum + (gradients[row, k] * gradients[column, k]));
                if (shared.Length > 0)
                {
                    products[row, column] = Select(slide.IsSliding & other.IsSliding, product, row == column ? 1 : 0);
                }
            }
        }

        return products;
    }

    // The shortest move that takes every gap that slides just to its side.
    private Substitution PointAcross(Slide? crossed)
    {
        Node ChangeOfGap(Slide slide)
        {
            Node side = slide == crossed ? -slide.Switch.Side : slide.Switch.Side;
            Node clearance = Fma(Clearance, Magnitude.Of(slide.Switch.Gap), LeastClearance);
            return Select(slide.IsSliding, (side * clearance) - slide.Switch.Gap, 0);
        }

        Node[] weights = overlaps.Solve([.. slides.Select(ChangeOfGap)]);
        Node[] moved = [.. states];
        foreach ((int row, Slide slide) in slides.Index())
        {
            foreach ((int state, Node slope) in gradients.Row(row))
            {
                moved[state] = Select(slide.IsSliding, Fma(weights[row], slope, moved[state]), moved[state]);
            }
        }

        var point = new Substitution();
        foreach ((Slot state, Node value) in states.Zip(moved))
        {
            point.Replace(state, value);
        }

        return point;
    }
}
