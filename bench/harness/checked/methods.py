"""The rivals, and the settings that each may choose from."""
import math
from dataclasses import dataclass

from ..cpp import COMPILERS
from .problem import Problem
from .solvers import Compiled, Solver, WithHeyoka, WithScipy, has_heyoka

GCC, CLANG = COMPILERS


@dataclass(frozen=True)
class Method:
    title: str
    solvers: tuple[Solver, ...]
    """They take the same steps, at different speeds."""
    is_explicit: bool = True
    most_rows: int | None = None
    """A slow rival solves a sample of the sets, which can only loosen its tolerance."""
    tolerances: tuple[float, ...] = tuple(10 ** (-quarters / 4) for quarters in range(8, 49))
    floors: tuple[float, ...] = (1, 1e-3, 1e-6, 1e-9)
    """The size, as a share of the largest starting value, below which a state's error counts as absolute."""

    def reason_to_skip(self, problem: Problem) -> str | None:
        if problem.is_stiff and self.is_explicit:
            return "too stiff"
        return "needs micromamba" if self is HEYOKA and not has_heyoka() else None


def across_lanes(method: str) -> tuple[Solver, ...]:
    """g++ compares the lanes of a vector wider than the processor's one by one, so only clang interleaves."""
    builds = (CLANG, 1), (CLANG, 2), (GCC, 1)
    return tuple(Compiled("lanes", compiler, method, vectors) for compiler, vectors in builds)


def cvode(method: str) -> tuple[Solver, ...]:
    return (Compiled("cvode", GCC, method, links=("-lsundials_cvode",)),)


DORMAND_PRINCE_5 = Method("Lanes: Dormand-Prince 5", across_lanes("DormandPrince5"))
DORMAND_PRINCE_8 = Method("Lanes: Dormand-Prince 8", across_lanes("DormandPrince8"))
RODAS4 = Method("Lanes: Rodas4", across_lanes("Rodas4"), is_explicit=False)

# heyoka has one tolerance, which only chooses its order: the least whole number above 1 - ln(tolerance) / 2.
HEYOKA = Method(
    "heyoka, batch mode", tuple(WithHeyoka(vectors) for vectors in (1, 2, 4)),
    tolerances=tuple(1.01 * math.exp(2 - 2 * order) for order in range(4, 21)), floors=(0,))

ODEINT = Method("Boost.odeint: dopri5", tuple(Compiled("odeint", compiler) for compiler in COMPILERS))
CVODE_ADAMS = Method("CVODE: Adams", cvode("CV_ADAMS"), most_rows=64)
CVODE_BDF = Method("CVODE: BDF", cvode("CV_BDF"), is_explicit=False, most_rows=64)
SCIPY_DOP853 = Method("SciPy: DOP853", (WithScipy("dop853"),), most_rows=16)
SCIPY_LSODA = Method("SciPy: LSODA", (WithScipy("lsoda"),), is_explicit=False, most_rows=16)

ACROSS_LANES = [DORMAND_PRINCE_5, DORMAND_PRINCE_8, RODAS4, HEYOKA]
METHODS = [*ACROSS_LANES, ODEINT, CVODE_ADAMS, CVODE_BDF, SCIPY_DOP853, SCIPY_LSODA]
FAMILIES = {
    "C++ vectorised by hand": [DORMAND_PRINCE_5, DORMAND_PRINCE_8, RODAS4],
    "heyoka": [HEYOKA],
    "Boost.odeint": [ODEINT],
    "CVODE": [CVODE_ADAMS, CVODE_BDF],
    "SciPy": [SCIPY_DOP853, SCIPY_LSODA],
}
