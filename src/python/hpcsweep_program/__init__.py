"""The program that the wheel carries. It is a package of its own, so that the command need not wait for pandas."""
import os
import signal
import subprocess
import sys

PATH = os.path.join(os.path.dirname(__file__), "bin", "hpcsweep.exe" if sys.platform == "win32" else "hpcsweep")


def main() -> None:
    """The `hpcsweep` command."""
    if not os.path.exists(PATH):
        sys.exit("This copy of the Python package carries no program: install hpcsweep from a wheel.")

    command = [PATH, *sys.argv[1:]]
    if os.name == "posix":
        os.execv(PATH, command)

    # Windows cannot replace a process. The program gets Ctrl+C too, and is left to act on it.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(command))
