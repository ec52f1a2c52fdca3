namespace HpcSweep.Compiler;

/// <summary>
/// All that events, summaries and series ask of a method: the states at any time inside the step in hand.
/// The origin is the start of that step, or the last split within it.
/// </summary>
internal interface IStepper
{
    Slot OriginTime { get; }

    /// <summary>Moves the states to <c>t</c>.</summary>
    void Probe(Script script);

    /// <summary>Gives expressions their values at a time between the origin and <c>t</c>, and moves nothing.</summary>
    Substitution Peek(Script script, Node time);

    void MoveOriginHere(Script script, Node? when = null);

    void ReturnToOrigin(Script script, Node when);
}
