using HpcSweep.Compiler;

namespace HpcSweep.Engine;

/// <summary>Tells why rows lack a reproduction number, an eigenvalue or an equilibrium.</summary>
internal sealed class FaultFindings(SweepProgram program)
{
    private const string PassedOver = " at points that the search for the optimum passed over";

    private readonly string[] takenForFalse = Array.ConvertAll(
        program.Searches, search => $" at values where the threshold '{search.Threshold.Name}' took that for false");

    private readonly ReportColumn[] outputs = Array.FindAll(program.Outputs, output => output.Fault is not null);
    private readonly Dictionary<(double Code, string Where), Finding> worded = [];
    private readonly List<double> codesOfRow = [];

    public void Add(SetBatch rows, ThresholdSearch? search, OptimumSearch? optimum, int firstRow, RowBlock block)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            CollectCodes(rows, row);
            foreach (double code in codesOfRow)
            {
                block.Findings.Add(Word(code, where: "") with { Row = firstRow + row });
            }

            if (optimum?.FaultOf(row) is > 0 and double missed)
            {
                block.Findings.Add(Word(missed, PassedOver) with { Row = firstRow + row });
            }

            for (int i = 0; i < program.Searches.Length; i++)
            {
                if (search!.Brackets[i][row].Fault is > 0 and double code)
                {
                    block.Findings.Add(Word(code, takenForFalse[i]) with { Row = firstRow + row });
                }
            }
        }
    }

    private static (string Reason, string Hint) OfEquilibrium(Fault fault) => fault.Kind switch
    {
        FaultKind.Cycles => ("the model cycles and never settles", fault.IsDiseaseFree
            ? "use at(x, time) for a state that the run passes through"
            : "summarise the cycle with mean, min or max over the last part of the run"),
        FaultKind.Unbounded => ("a state grows without bound", fault.IsDiseaseFree
            ? "if the population is meant to grow, use at(x, time) for a moment of the run"
            : "look for births or inflows that nothing balances"),
        FaultKind.Unstable => (
            "the model has come too near an unstable equilibrium to tell where it will go next",
            fault.IsDiseaseFree ? "start from other values, with 'free'" : "end the run at another time"),
        FaultKind.Stalls => (
            "the model is caught where a derivative jumps or has no value",
            "smooth the switch that it slides along, or use final(x) after a long run"),
        FaultKind.DependsOnTrough => (
            "the outcome hangs on how deep a state falls between two waves",
            "lengthen the run beyond those waves"),
        FaultKind.CounterGrows => ("it uses a counter that grows for ever", "ask for the counter's rate instead"),
        FaultKind.RateNotFinite => (
            "a state or a derivative is not finite there",
            "look for a division by zero, or a root or log of a negative number"),
        _ => (
            "the model did not settle",
            "it may drift for ever or swing irregularly; look at its series"),
    };

    private static (string Reason, string Hint) OfNewInfections(FaultKind kind, string state) => kind switch
    {
        FaultKind.NewInfectionsNegative => (
            $"the new infections of {state} in [infection] are negative",
            "'new' is the flow into an infected state, with a plus sign"),
        FaultKind.NewInfectionsPersist => (
            $"the new infections of {state} in [infection] do not vanish when nobody is infected",
            "leave imported cases out of 'new', and list every infectious state in 'states'"),
        _ => (
            $"the derivative of {state}, less its 'new' in [infection], falls as another infected state rises",
            "'new' must be a part of that derivative, just as it stands there"),
    };

    // A failed run has its own warning, and an output that copes with a missing value needs none.
    private void CollectCodes(SetBatch rows, int row)
    {
        codesOfRow.Clear();
        if (rows.Status[row] > RowStatus.Inexact)
        {
            return;
        }

        foreach (ReportColumn output in outputs)
        {
            Collect(rows.FaultOf(output, row));
        }

        Collect(program.Sweep.Series is null ? 0 : rows.Trajectories[row].Series!.Fault);
    }

    private void Collect(double code)
    {
        if (code > 0 && !codesOfRow.Contains(code))
        {
            codesOfRow.Add(code);
        }
    }

    private Finding Word(double code, string where)
    {
        if (!worded.TryGetValue((code, where), out Finding? finding))
        {
            (string function, (string reason, string hint)) = Explain(Fault.FromCode(code));
            finding = new Finding(0, $"{function} is missing{where}, because {reason}", hint);
            worded[(code, where)] = finding;
        }

        return finding;
    }

    private (string Function, (string Reason, string Hint) Cause) Explain(Fault fault)
    {
        string state = program.Sweep.States[fault.State].Name;
        return fault.Kind switch
        {
            FaultKind.InCounterfactual => ("a counterfactual", (
                "its equilibrium, reproduction number or eigenvalue is",
                "run the sweep with the counterfactual's values to see why")),
            FaultKind.SlopeNotFinite => ("a reproduction number or an eigenvalue", (
                "the model's derivatives have no finite slope there",
                "look for a division by zero, such as by the size of an empty group")),
            FaultKind.Slides => ("the leading eigenvalue", (
                "the run slides along a switch there, and each side has eigenvalues of its own",
                "ask at another time, or make the switch a smooth function")),
            FaultKind.NoWayOut => ("the reproduction number or growth rate", (
                $"nobody leaves the infected state {state}, or they multiply in it without new infections",
                "list no counters or recovered states in [infection], and put all transmission in 'new'")),
            FaultKind.UnlistedStage => ("the reproduction number or growth rate", (
                $"infection passes through {state}, which is not among the states of [infection]",
                "add it to 'states'; but if it holds the susceptible, imported cases use them up: take at(x, time)")),
            FaultKind.OnlyZeroEigenvalues => ("leading_eigenvalue()", (
                "every eigenvalue is a zero that is left out",
                "near this state, nothing in the model changes")),
            FaultKind.NewInfectionsNegative or FaultKind.NewInfectionsPersist or FaultKind.NewInfectionsExceedRate =>
                ("reproduction_number()", OfNewInfections(fault.Kind, state)),
            _ => (fault.IsDiseaseFree ? "disease_free()" : "steady()", OfEquilibrium(fault)),
        };
    }
}
