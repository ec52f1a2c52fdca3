"""Times hpcsweep on a sweep with no step."""
import math
from dataclasses import replace

from ..hpcsweep import Sweep
from ..timing import Ours, Track, size_for

LEAST_SIZE = 2


class OursWithNoStep(Ours):
    """Its start-up is the sweep at its least size, not cut short: a method is compiled only when a set needs it."""

    def lap(self) -> None:
        self.start_ups.append(self.hpcsweep.run(self.sweep.sized(LEAST_SIZE)))
        self.runs.append(self.hpcsweep.run(self.sweep))
        self.rows = self.rows or self.hpcsweep.sound_rows() // self.sweep.size * (self.sweep.size - LEAST_SIZE)

    @property
    def seconds_per_row(self) -> float:
        """Processor time, as for the rivals. NaN if noise has swamped the run."""
        run, start_up = (min(usage.cpu_seconds for usage in laps) for laps in (self.runs, self.start_ups))
        return (run - start_up) / self.rows if run > start_up else math.nan


def brisk(track: Track) -> Track:
    """There are many races here, so each gets fewer and shorter laps."""
    return replace(track, seconds=min(track.seconds, 0.8), laps=min(track.laps, 3))


def fitted(track: Track, sweep: Sweep) -> Sweep:
    """The sweep at a size that takes about `track.seconds` after its start-up."""
    def seconds(more: int) -> float:
        return track.hpcsweep.run(sweep.sized(LEAST_SIZE + more)).cpu_seconds

    start_up = seconds(0)
    return sweep.sized(LEAST_SIZE + size_for(track.seconds, lambda more: seconds(more) - start_up))


def enter(track: Track, sweep: Sweep) -> OursWithNoStep:
    return OursWithNoStep(track.hpcsweep, sweep)
