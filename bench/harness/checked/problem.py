"""A sweep with no step, as the rivals see it."""
import hashlib
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from peers.checked.cpp_header import write_header
from peers.checked.model import Model, Table
from peers.checked.sweep_file import read_model

from ..cpp import build_folder
from ..hpcsweep import Sweep
from ..system import BENCH

Rows = NDArray[np.int64]

# Errors are measured, and the rivals timed, on the sweep at this size.
SIZE = 21


def load(file: Path) -> dict[str, Any]:
    """A sweep file's tables, merged with those that it extends."""
    tables = tomllib.loads(file.read_text())
    merged = load(file.parent / tables["extends"]) if "extends" in tables else {}
    for path in tables.get("remove", []):
        table, key = path.split(".")
        del merged[table][key]
    for table, keys in tables.items():
        if isinstance(keys, dict):
            merged.setdefault(table, {}).update(keys)
    return merged


@dataclass(frozen=True)
class Problem:
    title: str
    name: str
    is_stiff: bool = False

    @property
    def sweep(self) -> Sweep:
        return Sweep(f"checked-{self.name}", SIZE)

    @property
    def file(self) -> Path:
        return BENCH / "models" / f"{self.sweep.name}.toml"

    @property
    def tables(self) -> dict[str, Any]:
        tables = load(self.file)
        tables["parameters"]["size"] = SIZE
        return tables

    @cached_property
    def model(self) -> Model:
        return read_model(self.tables)

    @cached_property
    def folder(self) -> Path:
        """For its builds, reference and tolerances. It changes with the equations, the sets and the C++ sources."""
        header = write_header(self.model)
        digest = hashlib.sha256(repr((header, self.tables)).encode()).hexdigest()
        folder = build_folder() / f"{self.name}-{digest[:12]}"
        folder.mkdir(exist_ok=True)
        (folder / "generated.hpp").write_text(header)
        return folder

    def rows(self, most: int | None = None) -> Rows:
        """All the rows, or so many spread over the sweep."""
        count = len(self.model.inputs)
        return np.linspace(0, count - 1, min(most or count, count)).round().astype(np.int64)


def worst_error(found: Table, truth: Table) -> float:
    """Each output is judged against its own size. A missing one is infinitely wrong."""
    with np.errstate(all="ignore"):
        errors = np.where(found == truth, 0, np.abs(found / truth - 1))
    return float(np.max(np.where(np.isnan(errors), np.inf, errors)))


PROBLEMS = [
    Problem("SIR", "sir"),
    Problem("Stoddard", "stoddard"),
    Problem("Barbarossa", "barbarossa"),
    Problem("Hosts and vectors", "host-vector"),
    Problem("Robertson", "robertson", is_stiff=True),
    Problem("Teslya", "teslya", is_stiff=True),
]
