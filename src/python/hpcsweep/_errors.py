"""What can go wrong."""
import os
import sys
import warnings
from types import FrameType


class SweepError(Exception):
    """A mistake in a sweep, its data or a result folder. The message is the one that the command prints."""

    __module__ = "hpcsweep"


class ProgramError(SweepError):
    """The hpcsweep program could not be found or started, or it ended in the middle of its work."""

    __module__ = "hpcsweep"


class SweepWarning(UserWarning):
    """A likely mistake that did not stop the sweep, such as a step that is too large or rows that diverged."""

    __module__ = "hpcsweep"


def warn(message: str) -> None:
    """Issues a SweepWarning that points at the line which called this package."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SweepWarning, stacklevel=level)
