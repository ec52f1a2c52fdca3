import os
import tempfile
import time
from pathlib import Path

import pytest

DECAY = """
[parameters]
k = 1
size = 1
days = 2

[initial]
x = "size"

[derivatives]
x = "-k * x"

[time]
end = "days"

[grid]
k = [0.1, 0.5, 1]

[outputs]
left = "final(x)"
half_life = "first_time(x < size / 2)"
halves_early = "half_life < 1"

[series]
every = 1
columns = ["x"]
"""

# A million steps a set.
SLOW = {
    "parameters": {"w": 1},
    "initial": {"x": 1, "v": 0},
    "derivatives": {"x": "v", "v": "-w^2 * x"},
    "time": {"end": 1000, "step": 1e-3},
    "outputs": {"position": "final(x)"},
}


def children():
    """The processes that this one has started and not yet reaped."""
    lists = Path("/proc/self/task").glob("*/children")
    pids = {int(pid) for tasks in lists for pid in tasks.read_text().split()}
    return {pid for pid in pids if b"multiprocessing" not in Path(f"/proc/{pid}/cmdline").read_bytes()}


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    """Each test starts in a folder with decay.toml, and must leave no process and no temporary file."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    monkeypatch.chdir(tmp_path)
    Path("decay.toml").write_text(DECAY)
    yield folder
    assert children() == set()
    assert [name for name in os.listdir(folder) if not name.startswith("pymp-")] == []


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::hpcsweep.SweepWarning")
