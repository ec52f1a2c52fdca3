namespace HpcSweep.Engine;

/// <summary>An observation beside the model's value. A binomial count is given as a share of its trials.</summary>
internal sealed record FittedPoint(
    string Observations, double Time, double Observed, double Model, double LogLikelihood);
