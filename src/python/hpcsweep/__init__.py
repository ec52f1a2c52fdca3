"""Fast parameter sweeps of ODE models.

`run` computes a whole sweep, `read` opens a result folder, and a `Model` is compiled once and then called many times:

    result = hpcsweep.run("sir.toml", grid={"R0": [2, 3]})
    result.rows

    with hpcsweep.Model("sir.toml", inputs=["R0", "gamma"]) as model:
        rows = model([[2.0, 0.2], [3.0, 0.1]])
"""
from importlib import metadata

from ._errors import ProgramError, SweepError, SweepWarning
from ._model import Model
from ._result import Picture, Result
from ._sweeps import read, run

__all__ = ["Model", "Picture", "ProgramError", "Result", "SweepError", "SweepWarning", "read", "run"]

try:
    __version__ = metadata.version("hpcsweep")
except metadata.PackageNotFoundError:
    __version__ = "unknown"
