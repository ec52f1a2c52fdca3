using HpcSweep.Compiler;
using HpcSweep.Definition;

namespace HpcSweep.Engine;

/// <summary>What a modeller would want to know about some rows, beyond their values and statuses.</summary>
internal sealed class RowFindings(SweepProgram program)
{
    private readonly (int Column, Finding IfNull)[] likelihoods =
    [
        .. program.Sweep.Outputs.Zip(program.Outputs)
            .Where(output => output.First.Observed is not null)
            .Select(output => (output.Second.Column, OfNullLikelihood(output.First.Name))),
    ];

    public void Add(SetBatch rows, OptimumSearch? optimum, int firstRow, RowBlock block)
    {
        foreach ((int column, Finding ifNull) in likelihoods)
        {
            for (int row = 0; row < rows.Count; row++)
            {
                bool hasValues = rows.Status[row] <= RowStatus.Inexact && (optimum?.HasValues(row) ?? true);
                if (hasValues && !double.IsFinite(rows.Report[column][row]))
                {
                    block.Findings.Add(ifNull with { Row = firstRow + row });
                }
            }
        }

        if (!program.FindsSteps)
        {
            return;
        }

        int stiff = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            stiff += rows.Refined[row].IsStiff ? 1 : 0;
            if (rows.Refined[row].WantedStiff)
            {
                block.Findings.Add(OfStiffness(firstRow + row));
            }
        }

        Count(block, program.Method == Integration.Rk4 ? "method:rk4" : "method:explicit", rows.Count - stiff);
        Count(block, "method:stiff", stiff);
    }

    private static Finding OfNullLikelihood(string name) => new(
        Row: 0,
        $"the log-likelihood '{name}' is null, because the model makes an observation impossible or stops before it",
        "look for a 'model' that is negative, zero where there are cases, or a probability above 1");

    private static void Count(RowBlock block, string name, int rows)
    {
        if (rows > 0)
        {
            block.Counts[name] = block.Counts.GetValueOrDefault(name) + rows;
        }
    }

    private Finding OfStiffness(int row) => program switch
    {
        { Method: Integration.Explicit } =>
            new(row, "the model is stiff, so the explicit method needs very many steps", "leave out the method"),
        { Stiff: null } => new(
            row,
            "the model is stiff, but too large for the stiff method, so it stayed with the slower explicit one",
            "use fewer groups, or put the fastest states at their balance"),
        _ => new(row, "the model is stiff, and neither method finished within min_step", "lower min_step"),
    };
}
