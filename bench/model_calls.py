"""Times the Python package's Model, for the harness: model_calls.py FILE TABLE CALLS. It prints JSON."""
import json
import statistics
import sys
import time

import numpy as np
import pandas as pd

import hpcsweep

SETS_IN_CALL = 32


def time_all_at_once(file: str, points: pd.DataFrame) -> dict[str, float]:
    started = time.perf_counter()
    with hpcsweep.Model(file, list(points.columns)) as model:
        compiled = time.perf_counter()
        rows = model(points)
        finished = time.perf_counter()
    if not (rows["status"] == "ok").all():
        sys.exit("some rows are not ok")
    return {"start": compiled - started, "whole": finished - started}


def time_small_calls(file: str, points: pd.DataFrame, calls: int) -> float:
    """The median over all the calls of a new model, each with other points, as a sampler would make them."""
    seconds = []
    with hpcsweep.Model(file, list(points.columns)) as model:
        for batch in np.split(points[:calls * SETS_IN_CALL].to_numpy(), calls):
            started = time.perf_counter()
            model(batch)
            seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


if __name__ == "__main__":
    sweep_file, table = sys.argv[1], pd.read_parquet(sys.argv[2])
    small_call = time_small_calls(sweep_file, table, calls=int(sys.argv[3]))
    print(json.dumps({"small_call": small_call, **time_all_at_once(sweep_file, table)}))
