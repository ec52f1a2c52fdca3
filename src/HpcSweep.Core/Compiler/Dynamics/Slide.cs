namespace HpcSweep.Compiler;

/// <summary>A switch whose side changes the motion across it, so that a trajectory may slide along it.</summary>
/// <param name="Switch">The switch.</param>
/// <param name="Held">What a slide keeps still: the gap, or its slope if only its curvature jumps.</param>
/// <param name="Flip">Gives expressions their values on the other side.</param>
/// <param name="Jumps">Gives the jump in the slope of an expression, from the chosen side to the other.</param>
/// <param name="IsSliding">Whether the trajectory slides along it in this piece.</param>
internal sealed record Slide(StateSwitch Switch, Node Held, Substitution Flip, Slopes Jumps, Slot IsSliding)
{
    public bool IsOfSecondOrder => Held != Switch.Gap;

    /// <summary>The share of the time that is spent on the other side; 0 unless it slides.</summary>
    public Node Share { get; set; } = 0;

    /// <summary>How fast the chosen side alone would carry the trajectory away from the switch.</summary>
    public Node OwnDeparture { get; set; } = 0;

    /// <summary>The same for the other side. A slide lasts while neither is above zero.</summary>
    public Node OtherDeparture => -(OwnDeparture + (Switch.Side * Jumps.Of(Held)));

    /// <summary>The state and its level, if the switch is a state at a level.</summary>
    public (Slot State, Node Level)? Pin => Held switch
    {
        _ when IsOfSecondOrder => null,
        Slot state => (state, 0),
        { Op: Op.Subtract, Operands: [Slot { IsMoving: true } state, { IsMoving: false } level] } => (state, level),
        _ => null,
    };
}
