"""Sweeps with no step, against other ways to run them."""
from dataclasses import replace

from ..checked import ours
from ..checked.problem import worst_error
from ..hpcsweep import Sweep
from ..report import Report, figure
from ..system import CORES, ROOT, Failure
from ..timing import Track

AGAINST_RK4 = {
    "SIR": "checked-sir",
    "SIR, with an event and a `max`": "checked-sir-watched",
    "SIR, with a daily series": "checked-sir-daily",
    "Stoddard": "checked-stoddard",
    "Stoddard, with a daily series": "checked-stoddard-daily",
    "Barbarossa": "checked-barbarossa",
}
ON_TWO_THREADS = {"Stoddard": "checked-stoddard", "Teslya": "checked-teslya"}
TESLYA_SWEEPS = sorted(file for file in (ROOT / "sweeps" / "teslya2020").glob("*.toml") if file.stem != "model")

# Two answers that are each within 10 times the tolerance.
SWITCH_AGREEMENT = 2e-5


def race(track: Track, first: Sweep, second: Sweep) -> tuple[float, float]:
    """The microseconds a row of each. The second is run at the size that suits the first."""
    size = ours.fitted(track, first).size
    one, other = (ours.enter(track, sweep.sized(size)) for sweep in (first, second))
    track.race(one, other)
    return 1e6 * one.seconds_per_row, 1e6 * other.seconds_per_row


def require_two_cores() -> None:
    if len(CORES) < 2:
        raise Failure("this section needs two cores")


def measure_against_rk4(track: Track, report: Report) -> None:
    track = ours.brisk(track)
    rows = []
    for title, name in AGAINST_RK4.items():
        rk4, auto = race(track, Sweep(name, settings=("time.method=rk4",)), Sweep(name))
        rows.append([title, figure(auto), figure(rk4), f"{figure(auto / rk4)}x"])
        report.at_most(f'Time against `method = "rk4"`: {title}', auto / rk4, 1.1)
    report.details("Against halving an RK4 step", ["Sweep", "auto (µs a row)", "rk4 (µs a row)", "Ratio"], rows)


def measure_teslya_sweeps(track: Track, report: Report) -> None:
    require_two_cores()
    rows = []
    for file in TESLYA_SWEEPS:
        runs = [track.hpcsweep.run_file(file, 2, "--set=time.step=auto") for _ in range(min(track.laps, 2))]
        seconds, peak = min(run.seconds for run in runs), max(run.peak_megabytes for run in runs)
        rows.append([file.name, f"{track.hpcsweep.sound_rows():,}", figure(seconds), figure(peak)])
        report.at_most(f"Teslya's {file.name} with no step", seconds, 3, " s")
    report.details(
        "The Teslya sweeps with no step", ["Sweep", "Rows", "Time (s)", "Peak memory (MB)"], rows,
        "The whole command on two cores, with its start-up and its plots.")


def measure_threads(track: Track, report: Report) -> None:
    require_two_cores()
    track = ours.brisk(track)
    rows = []
    for title, name in ON_TWO_THREADS.items():
        sweep = ours.fitted(replace(track, seconds=3 * track.seconds), Sweep(name))
        one, two = ours.enter(track, sweep), ours.enter(track, replace(sweep, cores=2))
        track.race(one, two)

        speed_up, peak = one.seconds / two.seconds, max(run.peak_megabytes for run in one.runs + two.runs)
        rows.append([
            title, figure(one.seconds), figure(two.seconds), f"{figure(speed_up)}x", figure(two.cores_busy),
            figure(peak),
        ])
        report.at_least(f"Two threads against one, with no step: {title}", speed_up, 1.85)
        report.at_most(f"Peak memory with no step: {title}", peak, 300, " MB")
    report.details(
        "Two threads against one, with no step",
        ["Sweep", "One (s)", "Two (s)", "Speed-up", "Cores busy", "Peak memory (MB)"], rows)


def measure_switch(track: Track, report: Report) -> None:
    sweeps = Sweep("doses-switch"), Sweep("doses-event")
    gap = worst_error(*(track.hpcsweep.results(sweep, ("vaccinated", "peak")) for sweep in sweeps))
    if gap > SWITCH_AGREEMENT:
        raise Failure(f"the answers with a switch and with an event differ by {gap:.1e}")

    switch, event = race(ours.brisk(track), *sweeps)
    report.details(
        "A switch on a state, against an event", ["Switch (µs a row)", "Event (µs a row)", "Largest difference"],
        [[figure(switch), figure(event), f"{gap:.0e}"]])
    report.at_most("Time with a switch on a state, against an event", switch / event, 2)
