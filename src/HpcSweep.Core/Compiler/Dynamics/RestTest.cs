using static HpcSweep.Compiler.Node;

namespace HpcSweep.Compiler;

/// <summary>
/// Finds the sets that start with a state exactly at rest as written, but not once its rate is rearranged.
/// That last bit could seed an epidemic from nothing, so such sets are integrated just as they are written.
/// </summary>
internal static class RestTest
{
    private const int MostNodes = 3000;

    /// <summary>A mask, which depends on the parameters alone.</summary>
    public static Node IsDisturbed(Graph graph, Timetable timetable, Model model)
    {
        Node[] written = model.WrittenRates;
        if (Traversal.OperandsFirst(written, node => node.Op == Op.Dot || !node.IsMoving).Count > MostNodes)
        {
            return False;
        }

        Substitution atStart = new Substitution().Replace(timetable.Switches.IsJustAfter, True);
        LinearForm[] rearranged = model.Switches.All.Count == 0 ? model.Rates : RateAlgebra.Simplify(written);

        // At such a rest nobody is infected, and leaving out the contact matrices keeps the test small.
        foreach (Node dot in Traversal.Moving(written).Where(node => node.Op == Op.Dot))
        {
            atStart.Replace(dot, 0);
        }

        foreach ((Slot slot, Node value) in graph.InitialValues)
        {
            atStart.Replace(slot, value);
        }

        var magnitude = new Magnitude([]);
        Node IsDisturbed(Node rate, LinearForm form)
        {
            Node rests = atStart.Apply(rate.EqualTo(0));
            if (rests.Equals(False) || (form.Value.Equals(rate) && !form.AddsTermByTerm))
            {
                return False;
            }

            bool isFolded = !timetable.StepsVary && form.AddsTermByTerm;
            return rests & atStart.Apply(isFolded ? magnitude.Measure(rate) > 0 : Abs(form.Value) > 0);
        }

        return Any([.. written.Zip(rearranged, IsDisturbed)]);
    }
}
