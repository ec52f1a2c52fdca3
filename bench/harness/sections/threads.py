"""Two threads against one, and what Amdahl's law makes of that for many."""
from dataclasses import replace

from ..hpcsweep import Sweep
from ..report import Report, figure
from ..system import CORES, Failure
from ..timing import Track

SWEEPS = {"equal rows": "stoddard", "rows that differ 100-fold in cost": "uneven", "a 201-row search": "search"}
MANY_CORES = 64


def measure(track: Track, report: Report) -> None:
    if len(CORES) < 2:
        raise Failure("the section 'threads' needs two cores")

    rows = []
    for title, name in SWEEPS.items():
        sweep = track.fitted(Sweep(name))
        sweep = sweep.sized(sweep.size * 3 // 2)
        one, two = track.enter(sweep), track.enter(replace(sweep, cores=2))
        track.race(one, two)

        speed_up = one.seconds / two.seconds
        serial_share = max(2 / two.cores_busy - 1, 0)
        estimate = 1 / (serial_share + (1 - serial_share) / MANY_CORES)
        rows.append([
            title.capitalize(), figure(one.seconds), figure(two.seconds), f"{figure(speed_up)}x",
            figure(two.cores_busy), f"{serial_share:.1%}", f"{estimate:.0f}x", figure(two.start_up),
        ])
        report.at_least(f"Two threads against one: {title}", speed_up, 1.85)

    report.details(
        "Two threads against one",
        [
            "Sweep", "One (s)", "Two (s)", "Speed-up", "Cores busy", "Serial share",
            f"{MANY_CORES} cores (estimate)", "Start-up (s)",
        ],
        rows,
        "The estimate is Amdahl's, from the share of the time for which one core was idle. In so short a run that "
        "includes the wait for the last block. It cannot show a cache or a disk that many cores would fill, nor that "
        "a sweep has too few rows to share out.")
