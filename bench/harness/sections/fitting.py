"""A fit to daily counts beside SciPy's differential evolution, and a profile likelihood."""
import csv
import json
import math
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from peers.python import fit, with_scipy
from peers.python.model import Table

from ..hpcsweep import HpcSweep
from ..report import Report, figure
from ..system import BENCH, Failure, execute
from ..timing import Entrant, Rival, Track

CORES = 2
PROFILE_POINTS = 101

# Two fits are the same if their log-likelihoods are this close, which is a twentieth of a standard error.
SAME_FIT = 1e-3
TOLERANCES = [1e-4, 1e-6, 1e-8, 1e-10]
SPREADS = [1e-2, 1e-4, 1e-6]


class Search(Entrant):
    """A whole `hpcsweep run`, less the same command with a search of one point."""

    def __init__(self, hpcsweep: HpcSweep, file: Path, cores: int) -> None:
        self.run = partial(hpcsweep.run_file, file, cores, "--no-plots")
        self.whole = self.start_up = math.inf

    def lap(self) -> None:
        self.start_up = min(self.start_up, self.run("--set=optimum.max_runs=1").seconds)
        self.whole = min(self.whole, self.run().seconds)

    @property
    def seconds(self) -> float:
        return self.whole - self.start_up if self.whole > self.start_up else math.nan


@dataclass(frozen=True)
class ScipyChoice:
    solver: fit.Solver
    spread: float
    seconds: float
    points: int


def measure(track: Track, report: Report) -> None:
    counts = fit.made_up_counts()
    single, profiled = write_sweeps(track.hpcsweep.scratch, counts)
    best, = results(track.hpcsweep, single)
    point = np.array([float(best["beta"]), float(best["gamma"]), math.log10(float(best["I0"]))])
    results(track.hpcsweep, profiled)
    choice = choose_scipy(counts, fit.log_likelihood(point, counts, fit.EXACT), track.is_quick)

    one_core, two_cores = (Search(track.hpcsweep, single, cores) for cores in (1, CORES))
    profile = Search(track.hpcsweep, profiled, CORES)
    scipy = Rival(lambda: (1, time_scipy(counts, choice.solver, choice.spread)[0]))
    track.race(one_core, two_cores, profile, scipy)

    report.at_most("A fit of three parameters to 100 counts, on two cores", two_cores.seconds, 1, " s")
    report.at_least("That fit, against SciPy's differential_evolution", scipy.seconds / two_cores.seconds, 50)
    report.at_most(f"Its profile of {PROFILE_POINTS} points, on two cores", profile.seconds, 10, " s")
    entrants = {
        "HpcSweep, one core": one_core,
        "HpcSweep, two cores": two_cores,
        "SciPy, one core": scipy,
        f"HpcSweep, a profile of {PROFILE_POINTS} points, two cores": profile,
    }
    report.details(
        "Fitting an SIR model to 100 daily counts",
        ["Search", "Time beyond start-up (s)"],
        [[title, figure(entrant.seconds)] for title, entrant in entrants.items()],
        note=f"SciPy has the fastest settings that reach our log-likelihood to within {SAME_FIT:g}: "
        f"{choice.solver.method} at {choice.solver.tolerance:g} and tol = {choice.spread:g}, "
        f"which try {choice.points:,} points.")


def write_sweeps(folder: Path, counts: Table) -> tuple[Path, Path]:
    single, profiled = folder / "fit.toml", folder / "profile.toml"
    model = (BENCH / "models" / "fit.toml").read_text(encoding="utf-8")
    data = f"times = {list(range(1, len(counts) + 1))}\nvalues = {json.dumps(counts.tolist())}"
    single.write_text(model.replace("times = [1]\nvalues = [0]", data), encoding="utf-8")
    profiled.write_text(
        f'extends = "{single.name}"\nremove = ["optimum.vary.beta"]\n'
        f"grid.beta = {{ from = 0.38, to = 0.42, count = {PROFILE_POINTS} }}\n",
        encoding="utf-8")
    return single, profiled


def results(hpcsweep: HpcSweep, file: Path) -> list[dict[str, str]]:
    hpcsweep.run_file(file, CORES, "--no-plots")
    rows = list(csv.DictReader(execute(hpcsweep.program, "merge", hpcsweep.folder, "--to", "-").splitlines()))
    if any((row["optimum_status"], row["status"]) != ("found", "ok") for row in rows):
        raise Failure(f"some rows of {file.name} have no sound optimum")
    return rows


def time_scipy(counts: Table, solver: fit.Solver, spread: float) -> tuple[float, Table, int]:
    started = time.perf_counter()
    point, tried = fit.fit(counts, solver, spread)
    return time.perf_counter() - started, point, tried


def choose_scipy(counts: Table, ours: float, is_quick: bool) -> ScipyChoice:
    """For each method and stopping rule, the loosest tolerance that reaches our optimum; and of those the fastest."""
    choices: list[ScipyChoice] = []
    for method in with_scipy.METHODS[:1] if is_quick else with_scipy.METHODS:
        for spread in SPREADS:
            for solver in (fit.Solver(method, tolerance) for tolerance in TOLERANCES):
                seconds, point, tried = time_scipy(counts, solver, spread)
                gain = fit.log_likelihood(point, counts, fit.EXACT) - ours
                if gain > SAME_FIT:
                    raise Failure(f"SciPy's fit is better than ours by {gain:g}")
                if gain >= -SAME_FIT:
                    choices.append(ScipyChoice(solver, spread, seconds, tried))
                if any(seconds >= choice.seconds for choice in choices):
                    break

    if not choices:
        raise Failure("no setting of SciPy reaches our optimum")
    return min(choices, key=lambda choice: choice.seconds)
