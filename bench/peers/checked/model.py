"""A model in the form that every rival takes."""
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .graph import Node, derivative, evaluate, in_order, symbol

Table = NDArray[np.float64]

TIME = symbol("t", True)
PIECE_START = symbol("piece_start", False)


@dataclass(frozen=True)
class Model:
    """Switches in time cut a run into smooth pieces, which a rival integrates one after another."""
    states: list[Node]
    start: list[Node]
    rates: list[Node]
    outputs: dict[str, Node]
    piece_ends: list[float]
    sets: dict[Node, Table]
    """The values of each swept parameter, row by row."""

    @property
    def pieces(self) -> list[tuple[float, float]]:
        return list(zip([0.0, *self.piece_ends], self.piece_ends))

    @cached_property
    def coefficients(self) -> list[Node]:
        """The parts of the rates that differ between sets or pieces, but not between steps."""
        parts = in_order(self.rates, lambda node: not node.varies)
        return [node for node in parts if not node.varies and node.kind != "number"]

    @cached_property
    def jacobian(self) -> list[list[Node]]:
        return [[derivative(rate, state) for state in self.states] for rate in self.rates]

    @cached_property
    def inputs(self) -> Table:
        """A row for each set: its starting states, then its coefficients for each piece."""
        columns = evaluate(self.start, self.sets)
        for start, _ in self.pieces:
            columns += evaluate(self.coefficients, {**self.sets, PIECE_START: start})
        _, *columns = np.broadcast_arrays(next(iter(self.sets.values())), *columns)
        return np.column_stack(columns)

    @property
    def argument_names(self) -> dict[Node, str]:
        """How generated code spells the time, the states and the coefficients."""
        states = {state: f"y[{index}]" for index, state in enumerate(self.states)}
        coefficients = {coefficient: f"p[{index}]" for index, coefficient in enumerate(self.coefficients)}
        return {TIME: "t", **states, **coefficients}

    def outputs_from(self, final_states: Table) -> Table:
        return np.column_stack(evaluate(list(self.outputs.values()), dict(zip(self.states, final_states.T))))
