"""Runs the program as a user would, from its command line."""
import csv
import json
import os
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from peers.python.model import Table

from .system import BENCH, BUILDS, ROOT, Failure, execute, say


@dataclass(frozen=True)
class Sweep:
    """A file of bench/models, and how to run it."""
    name: str
    size: int = 2
    settings: tuple[str, ...] = ()
    cores: int = 1
    has_states: bool = True

    def sized(self, size: int) -> "Sweep":
        return replace(self, size=size)

    def with_step(self, step: float | str) -> "Sweep":
        return replace(self, settings=(*self.settings, f"time.step={step}"))

    def start_up(self) -> "Sweep":
        """The same loading, compiling and writing, with next to nothing to compute."""
        return replace(self, size=2, settings=self.settings + (("time.end=1",) if self.has_states else ()))


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


class HpcSweep:
    def __init__(self, scratch: Path, program: str | None = None, avx2_only: bool = False) -> None:
        self.program = program or os.environ.get("HPCSWEEP") or publish(ROOT, BUILDS / "hpcsweep")
        self.environment = ["env", "DOTNET_EnableAVX512=0"] if avx2_only else []
        self.scratch = scratch
        self.folder = scratch / "run"

    def version(self) -> str:
        return ", ".join(execute(self.program, "--version").splitlines())

    def run(self, sweep: Sweep) -> Usage:
        settings = [f"--set={setting}" for setting in (f"size={sweep.size}", *sweep.settings)]
        return self.run_file(BENCH / "models" / f"{sweep.name}.toml", sweep.cores, "--no-plots", *settings)

    def run_file(self, file: Path, cores: int, *options: str, status: int = 0) -> Usage:
        shutil.rmtree(self.folder, ignore_errors=True)
        report = self.scratch / "usage.txt"
        command = [*self.environment, self.program, "run", file, "--out", self.folder, "--threads", cores, *options]
        timer = ["/usr/bin/time", "--quiet", "--output", report, "--format", "%U %S %M"]
        started = time.perf_counter()
        execute(*timer, *command, cores=cores, status=status)
        seconds = time.perf_counter() - started
        user, system, kibibytes = map(float, report.read_text().split())
        return Usage(seconds, user + system, kibibytes * 1024 / 1e6)

    def sound_rows(self) -> int:
        """The rows of the latest run. A row that fails ends early, so a run with one must not be timed."""
        status = json.loads(execute(self.program, "status", self.folder, "--json"))
        if status["statuses"]["ok"] + status["statuses"]["inexact"] != status["rows"]:
            raise Failure(f"some rows of '{status['title']}' ended early: {status['statuses']}")
        return int(status["rows"])

    def results(self, sweep: Sweep, columns: tuple[str, ...], of_series: bool = False) -> Table:
        self.run(sweep)
        merged = self.scratch / "results.csv"
        execute(self.program, "merge", self.folder, "--to", merged, *(["--series"] if of_series else []))
        with merged.open(encoding="utf-8-sig", newline="") as file:
            return np.array([[float(row[name] or "nan") for name in columns] for row in csv.DictReader(file)])


def publish(source: Path, folder: Path) -> str:
    say(f"Publishing {folder.name}")
    execute("dotnet", "publish", source / "src" / "HpcSweep.Cli", "--disable-build-servers", "--output", folder)
    return str(folder / "hpcsweep")
