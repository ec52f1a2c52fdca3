namespace HpcSweep.Tests.Equilibria;

/// <summary>Models whose reproduction numbers and equilibria have closed forms.</summary>
internal static class Models
{
    public const double Gamma = 0.2;
    public const double Mu = 0.01;

    /// <summary>Births balance deaths, so the total is 1000 throughout. It has no <c>[time]</c>.</summary>
    public const string Sir = """
        [parameters]
        R0 = 3
        gamma = 0.2
        mu = 0.01
        waning = 0
        seed = 1
        beta = "R0 * (gamma + mu)"
        [initial]
        S = "1000 - seed"
        I = "seed"
        R = 0
        cases = 0
        [variables]
        N = "S + I + R"
        infections = "beta * S * I / N"
        Rt = "reproduction_number()"
        [derivatives]
        S = "mu * (N - S) - infections + waning * R"
        I = "infections - (gamma + mu) * I"
        R = "gamma * I - (mu + waning) * R"
        cases = "infections"
        [infection]
        states = ["I"]
        new = { I = "infections" }

        """;

    /// <summary>Ross and Macdonald's model, in which R0 squared is <c>m a² b c / (r g)</c>, or 20 m.</summary>
    public const string HostVector = """
        [parameters]
        m = 1
        a = 0.4
        b = 0.5
        c = 0.25
        r = 0.01
        g = 0.1
        [initial]
        hosts = 0.01
        vectors = 0
        [derivatives]
        hosts = "m * a * b * vectors * (1 - hosts) - r * hosts"
        vectors = "a * c * hosts * (1 - vectors) - g * vectors"
        [infection]
        states = ["hosts", "vectors"]
        new = { hosts = "m * a * b * vectors * (1 - hosts)", vectors = "a * c * hosts * (1 - vectors)" }

        """;

    /// <summary>Sixteen groups. With no tilt all have as many contacts, so each behaves like the whole.</summary>
    public static string Groups { get; } = $$"""
        [dimensions]
        age = [{{string.Join(", ", Enumerable.Range(0, 16).Select(i => $"\"a{i}\""))}}]
        [parameters]
        R0 = 2
        sigma = 0.25
        gamma = 0.2
        waning = 0.02
        tilt = 0
        "size[age]" = "1000 * age"
        "C[i in age, j in age]" = "1 + mod(3 * i + j, 16)"
        "weight[age]" = "1 + tilt * age"
        q = "R0 * gamma / spectral_radius(C[i, j] * weight[i] for i in age for j in age)"
        [initial]
        "S[age]" = "size[age] - 1"
        "E[age]" = 0
        "I[age]" = 1
        "R[age]" = 0
        [variables]
        "N[age]" = "S[age] + E[age] + I[age] + R[age]"
        "infections[age]" = "q * weight[age] * S[age] * sum(C[age, j] * I[j] / N[j] for j in age)"
        [derivatives]
        "S[age]" = "waning * R[age] - infections[age]"
        "E[age]" = "infections[age] - sigma * E[age]"
        "I[age]" = "sigma * E[age] - gamma * I[age]"
        "R[age]" = "gamma * I[age] - waning * R[age]"
        [infection]
        states = ["E", "I"]
        new = { "E[age]" = "infections[age]" }

        """;
}
