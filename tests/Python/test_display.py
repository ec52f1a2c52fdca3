import os
import pty
import subprocess
import sys
import termios

import nbformat
from conftest import SLOW
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

# A billion steps on one thread last long enough for a bar on any processor.
LONG_CALL = f"""
import hpcsweep
with hpcsweep.Model({SLOW}, ["w"], threads=1) as model:
    model([1.5] * 1200)
"""


def test_a_terminal_gets_a_progress_bar_and_a_log_none():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen([sys.executable, "-c", LONG_CALL], stderr=subprocess.PIPE) as logged:
        subprocess.run([sys.executable, "-c", LONG_CALL], stderr=terminal, check=True)
        assert logged.stderr.read() == b""
    os.close(terminal)

    assert b"/1.20k" in os.read(screen, 4096)
    os.close(screen)


def test_a_notebook_shows_progress_rows_and_pictures():
    table = {"size": [1], "note": ["<script>"]}
    cells = [LONG_CALL, f"hpcsweep.run('decay.toml', table={table})"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])

    kernel = AsyncKernelManager(transport="ipc", ip=os.path.abspath("kernel"))
    NotebookClient(notebook, km=kernel).execute(cleanup_kc=True)

    assert "/1.20k" in "".join(output["text"] for output in notebook.cells[0].outputs)
    page = notebook.cells[1].outputs[-1]["data"]["text/html"]
    assert "<th>half_life</th>" in page and "data:image/png;base64," in page
    assert "&lt;script&gt;" in page and "<script>" not in page
