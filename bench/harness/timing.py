"""Noise only ever adds time, and comes in spells. So the entrants take turns, and each keeps its best lap."""
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from statistics import median
from typing import Callable

from .hpcsweep import HpcSweep, Sweep, Usage


class Entrant(ABC):
    rows = 0

    @abstractmethod
    def lap(self) -> None: ...

    @property
    @abstractmethod
    def seconds(self) -> float: ...

    @property
    def seconds_per_row(self) -> float:
        return self.seconds / self.rows


class Rival(Entrant):
    """`run` gives the rows that it solved and the seconds that they took by its own clock, with no start-up."""

    def __init__(self, run: Callable[[], tuple[int, float]]) -> None:
        self.run = run
        self.best = math.inf

    def lap(self) -> None:
        self.rows, seconds = self.run()
        self.best = min(self.best, seconds)

    @property
    def seconds(self) -> float:
        return self.best


class Ours(Entrant):
    """A whole `hpcsweep run`, less its start-up."""

    def __init__(self, hpcsweep: HpcSweep, sweep: Sweep) -> None:
        self.hpcsweep = hpcsweep
        self.sweep = sweep
        self.runs: list[Usage] = []
        self.start_ups: list[Usage] = []

    def lap(self) -> None:
        self.start_ups.append(self.hpcsweep.run(self.sweep.start_up()))
        self.runs.append(self.hpcsweep.run(self.sweep))
        self.rows = self.rows or self.hpcsweep.sound_rows()

    @property
    def best(self) -> Usage:
        return min(self.runs, key=lambda usage: usage.seconds)

    @property
    def start_up(self) -> float:
        return min(usage.seconds for usage in self.start_ups)

    @property
    def cores_busy(self) -> float:
        """After start-up. Noise slows the clock and the processor time alike, so it hardly moves this."""
        return median(
            (run.cpu_seconds - start.cpu_seconds) / (run.seconds - start.seconds)
            for run, start in zip(self.runs, self.start_ups))

    @property
    def seconds(self) -> float:
        """NaN if noise has swamped the run."""
        return self.best.seconds - self.start_up if self.best.seconds > self.start_up else math.nan


def size_for(seconds: float, measure: Callable[[int], float]) -> int:
    """The size at which a run takes about so long. A time that seems long enough may be noise, so it is retaken."""
    size = 2
    while (taken := measure(size)) < seconds / 4 or (taken := min(taken, measure(size))) < seconds / 4:
        size = math.ceil(size * seconds / 3 / max(taken, seconds / 60))
    return max(2, round(size * seconds / taken))


@dataclass(frozen=True)
class Track:
    """What every section of the comparison is given."""
    hpcsweep: HpcSweep
    seconds: float
    laps: int
    is_quick: bool

    def enter(self, sweep: Sweep) -> Ours:
        return Ours(self.hpcsweep, sweep)

    def fitted(self, sweep: Sweep) -> Sweep:
        """The sweep at a size that takes about `seconds`. By the clock, a busy machine would make it far too small."""
        def seconds(of: Sweep) -> float:
            return self.hpcsweep.run(of).cpu_seconds / of.cores

        start_up = seconds(sweep.start_up())
        return sweep.sized(size_for(self.seconds, lambda size: seconds(sweep.sized(size)) - start_up))

    def race(self, *entrants: Entrant) -> None:
        for _ in range(self.laps):
            for entrant in entrants:
                entrant.lap()
