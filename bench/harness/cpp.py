"""Builds the C++ rivals, checks every build, and picks the fastest."""
import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from peers.python.model import Table

from .cases import Case, check_agreement
from .system import BENCH, BUILDS, CORES, execute, say
from .timing import Rival, Track, size_for

SOURCES = BENCH / "peers" / "cpp"
COMPILERS = ("g++", "clang++-19")
FLAGS = ("-std=c++20", "-O3", "-march=native", "-ffp-contract=fast", "-DNDEBUG", "-Wall", "-Wextra")
AVX2_ONLY = ("-march=x86-64-v3", "-mtune=native")
TRIAL_SHARE = 1 / 40


@dataclass(frozen=True)
class Variant:
    title: str
    command: tuple[object, ...]
    output: Path

    def run(self, size: int) -> tuple[int, float]:
        rows, seconds = execute(*self.command, size, self.output, cores=1).split()
        return int(rows), float(seconds)

    def results(self, size: int) -> Table:
        rows, _ = self.run(size)
        return np.fromfile(self.output).reshape(rows, -1)

    def size_for(self, seconds: float) -> int:
        return size_for(seconds, lambda size: self.run(size)[1])


@dataclass(frozen=True)
class Choice:
    variant: Variant
    difference: float
    """From hpcsweep's answers: the largest of any variant."""


def describe_compilers() -> list[str]:
    return [execute(compiler, "--version").splitlines()[0] for compiler in COMPILERS]


@cache
def build_folder() -> Path:
    """It changes with anything that could change a build, the processor included."""
    sources = [path.read_text() for path in sorted(SOURCES.rglob("*.?pp"))]
    processor = execute("g++", "-march=native", "-Q", "--help=target")
    digest = hashlib.sha256(repr((sources, FLAGS, AVX2_ONLY, describe_compilers(), processor)).encode()).hexdigest()
    folder = BUILDS / f"peers-{digest[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def build(source: str, model: str, compiler: str, avx2_only: bool = False) -> Path:
    program = build_folder() / "-".join(filter(None, (source, model, compiler, "avx2" if avx2_only else "")))
    if not program.exists():
        say(f"Building {program.name}")
        unfinished = program.with_suffix(".tmp")
        flags = FLAGS + AVX2_ONLY if avx2_only else FLAGS
        execute(compiler, *flags, f"-DMODEL={model}", SOURCES / f"{source}.cpp", "-o", unfinished)
        unfinished.rename(program)
    return program


def build_with_each(source: str, case: Case, avx2_only: bool = False) -> dict[str, Path]:
    model = case.name.replace("-", "").capitalize()
    with ThreadPoolExecutor(len(CORES)) as pool:
        return dict(zip(COMPILERS, pool.map(partial(build, source, model, avx2_only=avx2_only), COMPILERS)))


def by_hand(track: Track, case: Case, expected: Table, avx2_only: bool = False) -> Choice:
    output = track.hpcsweep.scratch / "rival.bin"
    variants = [
        Variant(f"{compiler}, interleave {vectors}", (program, vectors), output)
        for compiler, program in build_with_each("by_hand", case, avx2_only).items()
        for vectors in range(1, int(execute(program)) + 1)
    ]
    return fastest(track, case, expected, variants)


def odeint(track: Track, case: Case, expected: Table) -> Choice:
    output = track.hpcsweep.scratch / "rival.bin"
    builds = build_with_each("odeint", case)
    return fastest(track, case, expected, [Variant(name, (program,), output) for name, program in builds.items()])


def fastest(track: Track, case: Case, expected: Table, variants: list[Variant]) -> Choice:
    gap = max(check_agreement(str(each.command), each.results(case.check_size), expected) for each in variants)
    size = variants[-1].size_for(track.seconds * TRIAL_SHARE)
    trials = {variant: Rival(partial(variant.run, size)) for variant in variants}
    track.race(*trials.values())
    return Choice(min(variants, key=lambda variant: trials[variant].seconds), gap)


def enter(variant: Variant, seconds: float) -> Rival:
    return Rival(partial(variant.run, variant.size_for(seconds)))


@cache
def fma_peak() -> tuple[int, float]:
    """The lanes of a vector, and the vector FMAs that one core does in a nanosecond."""
    lanes, rate = execute(build("fma_peak", "", COMPILERS[-1]), cores=1).split()
    return int(lanes), float(rate)
