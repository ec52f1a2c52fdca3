"""One thread against C++ vectorised by hand, with AVX2 and, if the machine has it, with AVX-512."""
from dataclasses import replace
from statistics import geometric_mean

from .. import cpp
from ..cases import Case
from ..duel import Duel
from ..hpcsweep import HpcSweep, Sweep
from ..report import Report, figure
from ..system import say
from ..timing import Track
from .rivals import CASES


def race(track: Track, case: Case, avx2_only: bool) -> tuple[float, list[str]]:
    rival = cpp.by_hand(track, case, track.hpcsweep.results(case.small_sweep, case.outputs), avx2_only)
    ours, theirs = track.enter(track.fitted(Sweep(case.name))), cpp.enter(rival.variant, track.seconds / 4)
    track.race(ours, theirs)
    duel = Duel(track, ours, rival.variant)
    times = [figure(1e9 * entrant.seconds_per_row / case.steps) for entrant in (ours, theirs)]
    return duel.lead, [case.title, *times, rival.variant.title, f"{figure(duel.lead)}x", duel.spread]


def measure_width(track: Track, report: Report, title: str, avx2_only: bool) -> None:
    track = replace(
        track, hpcsweep=HpcSweep(track.hpcsweep.scratch, track.hpcsweep.program, avx2_only), laps=min(track.laps, 3))
    leads, rows = [], []
    for case in CASES.values():
        say(f"  {case.title}, {title}")
        lead, row = race(track, case, avx2_only)
        leads.append(lead)
        rows.append(row)

    report.at_least(f"Speed against C++ by hand, {title}: geometric mean", geometric_mean(leads), 1)
    report.details(
        f"Against C++ by hand, with {title}",
        ["Model", "hpcsweep (ns)", "C++ (ns)", "The best C++", "Speed", "Laps"],
        rows,
        "Times are for one set and step. The speed is from the two programs sharing a core; above 1, hpcsweep wins.")


def measure(track: Track, report: Report) -> None:
    lanes, _ = cpp.fma_peak()
    if lanes == 8:
        measure_width(track, report, "AVX-512", avx2_only=False)
    measure_width(track, report, "AVX2", avx2_only=lanes == 8)
