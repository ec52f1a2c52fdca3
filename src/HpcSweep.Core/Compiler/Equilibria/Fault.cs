namespace HpcSweep.Compiler;

/// <summary>Why a reproduction number, an eigenvalue or an equilibrium is missing.</summary>
internal enum FaultKind
{
    None,
    SlopeNotFinite,
    RateNotFinite,
    UnlistedStage,
    NewInfectionsNegative,
    NewInfectionsPersist,
    NewInfectionsExceedRate,
    NoWayOut,
    OnlyZeroEigenvalues,
    Cycles,
    Unbounded,
    Unstable,
    Stalls,
    DoesNotSettle,
    DependsOnTrough,
    CounterGrows,
    InCounterfactual,
    Slides,
}

/// <summary>A reason for a missing value. Compiled code holds it as one number, which is 0 for none.</summary>
/// <param name="Kind">What went wrong.</param>
/// <param name="IsDiseaseFree">Whether that was in the search for the disease-free state.</param>
/// <param name="State">For a fault of the <c>[infection]</c> table, the state's number in the sweep.</param>
internal readonly record struct Fault(FaultKind Kind, bool IsDiseaseFree = false, int State = 0)
{
    private const int Kinds = 32;

    public double Code => Kind == FaultKind.None ? 0 : (int)Kind + (Kinds * ((2 * State) + (IsDiseaseFree ? 1 : 0)));

    public static Fault FromCode(double code)
    {
        (int rest, int kind) = Math.DivRem((int)code, Kinds);
        return new Fault((FaultKind)kind, IsDiseaseFree: rest % 2 == 1, State: rest / 2);
    }

    /// <summary>Writes a procedure's two results: its value, and why that is missing if it is.</summary>
    public void Report(double value, Span<double> results)
    {
        results[0] = value;
        results[1] = this == default && double.IsNaN(value) ? new Fault(FaultKind.SlopeNotFinite).Code : Code;
    }

    /// <summary>The first of some codes that is not zero.</summary>
    public static Node First(IEnumerable<Node> codes) =>
        codes.Distinct()
            .Where(code => !code.Is(0))
            .Aggregate((Node)0, (first, next) => Node.Select(first.EqualTo(0), next, first));
}
