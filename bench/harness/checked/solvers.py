"""One way to call C++, SciPy and heyoka."""
import ctypes
import json
import shutil
import subprocess
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from peers.checked.model import Table
from peers.checked.with_scipy import Scipy

from ..cpp import FLAGS, SOURCES
from ..system import BENCH, BUILDS, Failure, execute, say
from .problem import Problem, Rows

HEYOKA_PYTHON = BUILDS / "heyoka" / "bin" / "python"


class Solver(ABC):
    @property
    @abstractmethod
    def title(self) -> str: ...

    def prepare(self, problem: Problem) -> None:
        """Slow work that can go on beside another solver's."""

    @abstractmethod
    def solve(self, problem: Problem, rows: Rows, rtol: float, atol: float) -> tuple[Table, float]:
        """The final states, and the seconds of processor time."""


@dataclass(frozen=True)
class Compiled(Solver):
    """A file of peers/cpp/checked."""
    source: str
    compiler: str
    method: str = ""
    vectors: int = 1
    links: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.compiler + (f", {self.vectors} vectors" if self.vectors > 1 else "")

    def library(self, problem: Problem) -> Path:
        return problem.folder / f"{self.source}-{self.method}-{self.compiler}-{self.vectors}.so"

    def prepare(self, problem: Problem) -> None:
        library = self.library(problem)
        if not library.exists():
            unfinished = library.with_suffix(".tmp")
            execute(
                self.compiler, *FLAGS, "-fno-math-errno", "-fno-trapping-math", "-Wno-psabi", "-shared", "-fPIC",
                f"-DMETHOD={self.method}", f"-DVECTORS={self.vectors}", "-I", problem.folder,
                SOURCES / "checked" / f"{self.source}.cpp", *self.links, "-o", unfinished)
            unfinished.rename(library)

    def solve(self, problem: Problem, rows: Rows, rtol: float, atol: float) -> tuple[Table, float]:
        function = ctypes.CDLL(str(self.library(problem))).solve
        function.argtypes = ctypes.c_void_p, ctypes.c_long, ctypes.c_double, ctypes.c_double, ctypes.c_void_p
        inputs = np.ascontiguousarray(problem.model.inputs[rows])
        final_states = np.full((len(rows), len(problem.model.states)), np.nan)
        started = time.thread_time()
        function(inputs.ctypes.data, len(rows), rtol, atol, final_states.ctypes.data)
        return final_states, time.thread_time() - started


@cache
def compile_for_scipy(problem: Problem) -> Scipy:
    return Scipy(problem.model)


@dataclass(frozen=True)
class WithScipy(Solver):
    method: str

    @property
    def title(self) -> str:
        return "rates compiled by Numba"

    def solve(self, problem: Problem, rows: Rows, rtol: float, atol: float) -> tuple[Table, float]:
        scipy = compile_for_scipy(problem)
        started = time.thread_time()
        final_states = scipy.solve(self.method, problem.model.inputs[rows], rtol, atol)
        return final_states, time.thread_time() - started


@cache
def has_heyoka() -> bool:
    if not HEYOKA_PYTHON.exists() and shutil.which("micromamba"):
        say("Installing heyoka.py from conda-forge")
        execute("micromamba", "create", "--yes", "--prefix", HEYOKA_PYTHON.parents[1], "-c", "conda-forge", "heyoka.py")
    return HEYOKA_PYTHON.exists()


@cache
def start_heyoka(problem: Problem) -> "subprocess.Popen[str]":
    """The process keeps what it has compiled, and ends when this one closes its input by ending."""
    command = [str(HEYOKA_PYTHON), "-m", "peers.checked.with_heyoka", json.dumps(problem.tables)]
    return subprocess.Popen(command, cwd=BENCH, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@dataclass(frozen=True)
class WithHeyoka(Solver):
    vectors: int

    @property
    def title(self) -> str:
        return f"{self.vectors} vectors" if self.vectors > 1 else "1 vector"

    def solve(self, problem: Problem, rows: Rows, rtol: float, atol: float) -> tuple[Table, float]:
        process = start_heyoka(problem)
        assert process.stdin and process.stdout
        print(json.dumps([rows.tolist(), rtol, self.vectors]), file=process.stdin, flush=True)
        answer = process.stdout.readline()
        if not answer:
            raise Failure(f"heyoka failed on {problem.file.name}")
        final_states, seconds = json.loads(answer)
        return np.array(final_states), seconds
