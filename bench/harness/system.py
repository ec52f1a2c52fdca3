"""Places, processes and cores."""
import os
import subprocess
import sys
from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent
ROOT = BENCH.parent
BUILDS = ROOT / "artifacts" / "bench"
CORES = sorted(os.sched_getaffinity(0))


class Failure(Exception):
    """The comparison cannot go on."""


def say(message: str) -> None:
    sys.stderr.write(f"{message}\n")


def execute(*command: object, cores: int = len(CORES), status: int = 0) -> str:
    """Runs a command that is confined to so many cores, and gives its output. It must end with the status."""
    words = [str(word) for word in command]
    allowed = ",".join(str(core) for core in CORES[:cores])
    done = subprocess.run(["taskset", "--cpu-list", allowed, *words], capture_output=True, text=True)
    if done.returncode != status:
        raise Failure(f"{' '.join(words)} failed with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def describe_machine() -> str:
    facts = dict(line.split(":", 1) for line in execute("env", "LC_ALL=C", "lscpu").splitlines() if ":" in line)
    name, family, model = (facts.get(key, "?").strip() for key in ("Model name", "CPU family", "Model"))
    return f"{name} (family {family}, model {model}), {len(CORES)} cores"
