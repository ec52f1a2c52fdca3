"""heyoka's batch mode. It needs conda-forge's Python, so it is a program: a line of JSON in, a line of JSON out."""
import json
import sys
import time
from functools import cache
from typing import Any

import heyoka  # type: ignore[import]
import numpy as np

from .graph import evaluate
from .model import TIME, Model, Table
from .sweep_file import read_model

MOST_STEPS = 100_000


class Heyoka:
    def __init__(self, model: Model) -> None:
        self.model = model
        variables = [heyoka.expression(f"y{index}") for index in range(len(model.states))]
        parameters = {coefficient: heyoka.par[index] for index, coefficient in enumerate(model.coefficients)}
        rates = evaluate(model.rates, {TIME: heyoka.time, **dict(zip(model.states, variables)), **parameters})
        self.system = list(zip(variables, rates))
        self.integrator = cache(self.compile)

    def compile(self, tolerance: float, vectors: int) -> Any:
        start = np.zeros((len(self.system), vectors * heyoka.recommended_simd_size()))
        return heyoka.taylor_adaptive_batch(self.system, start, tol=tolerance, fast_math=True)

    def sweep(self, integrator: Any, batches: Table, piece_ends: list[float]) -> tuple[Table, float]:
        size = len(self.system)
        states, parameters = integrator.state, integrator.pars
        final_states = np.empty_like(batches[:, :size])
        coefficients = batches[:, size:].reshape(len(batches), len(piece_ends), *parameters.shape)

        started = time.thread_time()
        for index in range(len(batches)):
            integrator.set_time(0.0)
            states[:] = batches[index, :size]
            for piece, end in enumerate(piece_ends):
                parameters[:] = coefficients[index, piece]
                integrator.propagate_until(end, max_steps=MOST_STEPS)
            final_states[index] = states
        return final_states, time.thread_time() - started

    def solve(self, inputs: Table, tolerance: float, vectors: int) -> tuple[Table, float]:
        """Python's share of the time is that of the same calls over runs of no length, and is taken off."""
        integrator = self.integrator(tolerance, vectors)
        lanes = integrator.batch_size
        padded = np.pad(inputs, ((0, -len(inputs) % lanes), (0, 0)), mode="edge")
        batches = padded.reshape(-1, lanes, inputs.shape[1]).transpose(0, 2, 1).copy()

        final_states, seconds = self.sweep(integrator, batches, self.model.piece_ends)
        _, overhead = self.sweep(integrator, batches, [0.0] * len(self.model.pieces))
        return final_states.transpose(0, 2, 1).reshape(len(padded), -1)[:len(inputs)], seconds - overhead


def serve(tables: str) -> None:
    heyoka.set_logger_level_critical()
    solver = Heyoka(read_model(json.loads(tables)))
    for line in sys.stdin:
        rows, tolerance, vectors = json.loads(line)
        final_states, seconds = solver.solve(solver.model.inputs[rows], tolerance, vectors)
        print(json.dumps([final_states.tolist(), seconds]), flush=True)


if __name__ == "__main__":
    serve(*sys.argv[1:])
