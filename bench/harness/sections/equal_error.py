"""What a row costs when it must be right to 1e-6, and each solver chooses its own steps."""
import math
from dataclasses import dataclass, replace
from functools import partial
from statistics import geometric_mean
from typing import Callable

from ..checked import chart, ours
from ..checked.methods import ACROSS_LANES, CVODE_BDF, FAMILIES, HEYOKA, METHODS, ODEINT, Method
from ..checked.problem import PROBLEMS, Problem, worst_error
from ..checked.tuning import ACCURACY, Tuned, reference, tune_all
from ..report import Report, figure
from ..system import BUILDS, Failure, say
from ..timing import Entrant, Track
from . import no_step


@dataclass(frozen=True)
class Outcome:
    problem: Problem
    ours: Entrant
    our_error: float
    rivals: dict[Method, Tuned]

    @property
    def best_across_lanes(self) -> Method:
        return min((method for method in ACROSS_LANES if method in self.rivals), key=self.lead_over)

    def lead_over(self, method: Method) -> float:
        return self.rivals[method].seconds_per_row / self.ours.seconds_per_row

    def best_seconds(self, methods: list[Method]) -> float:
        return min((self.rivals[each].seconds_per_row for each in methods if each in self.rivals), default=math.nan)

    def cell(self, method: Method) -> str:
        return method.reason_to_skip(self.problem) or figure(1e6 * self.rivals[method].seconds_per_row)


def run(track: Track, problem: Problem) -> Outcome:
    rivals = tune_all(problem)
    our_error = worst_error(track.hpcsweep.results(problem.sweep, tuple(problem.model.outputs)), reference(problem))
    entrant = ours.enter(track, ours.fitted(track, problem.sweep))
    track.race(entrant, *rivals.values())
    return Outcome(problem, entrant, our_error, rivals)


def print_tables(track: Track, report: Report, outcomes: list[Outcome]) -> None:
    report.details(
        f"Microseconds for a row that is right to {ACCURACY:.0e}",
        ["Solver", *(each.problem.title for each in outcomes)],
        [
            ["hpcsweep", *(figure(1e6 * each.ours.seconds_per_row) for each in outcomes)],
            *([method.title, *(each.cell(method) for each in outcomes)] for method in METHODS),
            ["hpcsweep's worst error", *(f"{each.our_error:.1e}" for each in outcomes)],
        ],
        f"Processor time on one thread, the best of {track.laps} laps of {track.seconds:g} s. hpcsweep is the whole "
        "command less its start-up: it estimates its error and writes Parquet. A rival does neither, and has the "
        "loosest tolerance that is truly good enough. Explicit methods are not run on a model too stiff for them.")
    report.details(
        "The rivals' settings",
        ["Model", "Rival", "Build", "Rows", "Relative tolerance", "Absolute tolerance", "Worst error"],
        [
            [
                each.problem.title, method.title, rival.setting.solver.title, f"{rival.rows:,}",
                f"{rival.setting.rtol:.1e}", f"{rival.setting.atol:.1e}" if rival.setting.atol else "",
                f"{rival.error:.1e}",
            ]
            for each in outcomes for method, rival in each.rivals.items()
        ])


def draw_chart(outcomes: list[Outcome]) -> None:
    ours_by_model = [each.ours.seconds_per_row for each in outcomes]
    rivals = {name: [each.best_seconds(methods) for each in outcomes] for name, methods in FAMILIES.items()}
    file = BUILDS / "equal-error.png"
    chart.draw([each.problem.title for each in outcomes], {"HpcSweep": ours_by_model, **rivals}, file)
    say(f"  The chart is {file}")


def add_targets(report: Report, outcomes: list[Outcome]) -> None:
    for each in outcomes:
        best = each.best_across_lanes
        measure = f"Speed against the best across lanes: {each.problem.title} ({best.title})"
        report.at_least(measure, each.lead_over(best), 0.3)
    across_lanes = geometric_mean(each.lead_over(each.best_across_lanes) for each in outcomes)
    report.at_least("Speed against the best across lanes, in the geometric mean", across_lanes, 0.5)
    for each in outcomes:
        rival, target = (CVODE_BDF, 10) if each.problem.is_stiff else (ODEINT, 1.5)
        report.at_least(f"Speed against {rival.title}, on {each.problem.title}", each.lead_over(rival), target)

    for rival, target in ((ODEINT, 2), (HEYOKA, 1.25)):
        leads = [each.lead_over(rival) for each in outcomes if rival in each.rivals]
        if len(leads) > 1:
            report.at_least(f"Speed against {rival.title}, in the geometric mean", geometric_mean(leads), target)
    error = max(each.our_error for each in outcomes)
    report.add("hpcsweep's worst true error", f"{error:.1e}", f"at most {ACCURACY:.0e}", error <= ACCURACY)


def compare(problems: list[Problem], track: Track, report: Report) -> None:
    # The laps keep their length, since the first half second of a run is spent partly in the JIT.
    track = replace(track, laps=ours.brisk(track).laps)
    outcomes = [run(track, problem) for problem in problems]
    print_tables(track, report, outcomes)
    add_targets(report, outcomes)
    draw_chart(outcomes)


PARTS: dict[str, Callable[[Track, Report], None]] = {
    "rivals": partial(compare, PROBLEMS),
    "rk4": no_step.measure_against_rk4,
    "teslya-sweeps": no_step.measure_teslya_sweeps,
    "threads": no_step.measure_threads,
    "switch": no_step.measure_switch,
}
MODELS = {problem.name: partial(compare, [problem]) for problem in PROBLEMS}
SELECTIONS = {f"equal-error:{name}": measure for name, measure in {**PARTS, **MODELS}.items()}


def measure(track: Track, report: Report) -> None:
    for name, part in PARTS.items():
        try:
            part(track, report)
        except Failure as failure:
            say(str(failure))
            report.add(f"equal-error:{name}", str(failure).splitlines()[0], "runs to its end", False)
