"""Reproduction numbers, equilibria and spectral radii."""
from dataclasses import replace

from ..hpcsweep import Sweep
from ..report import Report, figure
from ..timing import Track

MAP = Sweep("reproduction-map", size=201)
FIXED_MATRIX = Sweep("scaled-matrix", has_states=False)


def measure(track: Track, report: Report) -> None:
    stoddard_map = track.enter(MAP)
    groups = track.enter(track.fitted(Sweep("reproduction-16")))
    fixed_matrix = track.enter(track.fitted(FIXED_MATRIX))
    swept_matrix = track.enter(track.fitted(replace(FIXED_MATRIX, settings=("reach=R0",))))
    entrants = {
        "Stoddard's reproduction number, 201 x 201": stoddard_map,
        "R0 of SEIR with 16 groups": groups,
        "Stoddard's endemic state and its eigenvalue, after ten years": track.enter(track.fitted(Sweep("steady"))),
        "The endemic state of SEIRS with 16 groups, after a year": track.enter(track.fitted(Sweep("steady-16"))),
        "The spectral radius of a swept 16 x 16 matrix": swept_matrix,
        "The same of a fixed matrix": fixed_matrix,
    }
    track.race(*entrants.values())

    report.details(
        "Reproduction numbers and equilibria",
        ["Sweep", "Rows", "µs a row", "Start-up (s)"],
        [
            [title, f"{entrant.rows:,}", figure(1e6 * entrant.seconds_per_row), f"{entrant.start_up:.2f}"]
            for title, entrant in entrants.items()
        ])
    report.at_most("A 201 x 201 map of Stoddard's reproduction number", stoddard_map.seconds, 0.5, " s")
    report.at_most("R0 of 16 groups, a row", 1e6 * groups.seconds_per_row, 50, " µs")
    report.at_least(
        "Speed with a fixed matrix, against a swept one",
        swept_matrix.seconds_per_row / fixed_matrix.seconds_per_row, 20)
