"""bench/models/fit.toml, as a user of SciPy would write it."""
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp  # type: ignore[import]
from scipy.optimize import differential_evolution  # type: ignore[import]
from scipy.special import gammaln, xlogy  # type: ignore[import]

from .model import Table

PEOPLE = 100_000
DAYS = 100
BOUNDS = [(0.1, 1), (0.05, 0.5), (0, 3)]


@dataclass(frozen=True)
class Solver:
    method: str
    tolerance: float


EXACT = Solver("DOP853", 1e-12)


def daily_cases(point: Table, solver: Solver) -> Table:
    """A point is beta, gamma and the base-10 logarithm of I0."""
    beta, gamma, seed = point[0], point[1], 10 ** point[2]

    def rates(_: float, y: Table) -> list[float]:
        infections = beta * y[0] * y[1] / PEOPLE
        return [-infections, infections - gamma * y[1], infections]

    solution = solve_ivp(
        rates, (0, DAYS), [PEOPLE - seed, seed, 0], solver.method,
        t_eval=np.arange(DAYS + 1), rtol=solver.tolerance, atol=solver.tolerance)
    return np.diff(solution.y[2])


def made_up_counts() -> Table:
    means = daily_cases(np.array([0.4, 0.2, np.log10(20)]), EXACT)
    return np.random.default_rng(1).poisson(means).astype(float)


def log_likelihood(point: Table, counts: Table, solver: Solver) -> float:
    means = np.maximum(daily_cases(point, solver), 1e-300)
    return float(np.sum(xlogy(counts, means) - means - gammaln(counts + 1)))


def fit(counts: Table, solver: Solver, spread: float) -> tuple[Table, int]:
    """The best point, and how many were tried. `spread` is the search's `tol`; all else has its default."""
    result = differential_evolution(lambda point: -log_likelihood(point, counts, solver), BOUNDS, tol=spread, seed=1)
    return result.x, result.nfev
