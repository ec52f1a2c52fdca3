"""The chart of docs/performance.md."""
from pathlib import Path

from matplotlib.figure import Figure  # type: ignore[import]

# Okabe and Ito's colours, which most people can tell apart.
COLOURS = ("#d55e00", "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#555555")
MARKERS = "oDvs^P"
TICKS = {1e-6: "1 µs", 1e-5: "10 µs", 1e-4: "100 µs", 1e-3: "1 ms", 1e-2: "10 ms", 1e-1: "100 ms"}


def draw(models: list[str], seconds_by_solver: dict[str, list[float]], file: Path) -> None:
    """A line for each model, with a mark for each solver. The first solver stands out, and NaN leaves no mark."""
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    for (solver, seconds), colour, marker in zip(seconds_by_solver.items(), COLOURS, MARKERS):
        is_first = colour == COLOURS[0]
        axes.scatter(
            seconds, range(len(models)), label=solver, color=colour, marker=marker,
            s=120 if is_first else 40, zorder=2 if is_first else 3)

    axes.set_xscale("log")
    limits = axes.get_xlim()
    axes.set_xticks(list(TICKS), list(TICKS.values()))
    axes.set_xlim(limits)
    axes.set_xlabel("Time for one set on one core, right to six digits (left is faster)")
    axes.set_yticks(range(len(models)), models)
    axes.set_ylim(len(models) - 0.5, -0.5)
    axes.grid(color="#e4e4e4")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    figure.savefig(file, dpi=130)
