"""Python's values as the JSON of a request. The program turns them into TOML, and judges them."""
import datetime
import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

Json: TypeAlias = "None | bool | int | float | str | list[Json] | dict[str, Json]"
PathLike: TypeAlias = "str | os.PathLike[str]"
SweepSource: TypeAlias = "PathLike | Mapping[str, Any]"


def encode(request: Mapping[str, Json]) -> bytes:
    return json.dumps(request).encode() + b"\n"


def plain_path(path: PathLike) -> str:
    return os.path.expanduser(os.fsdecode(path))


def plain_sweep(sweep: SweepSource) -> Json:
    if isinstance(sweep, Mapping):
        return plain(sweep)
    if isinstance(sweep, (str, os.PathLike)):
        return plain_path(sweep)
    raise TypeError(f"a sweep is a path or a dict, not {type(sweep).__name__}")


def plain_dict(argument: str, entries: Mapping[str, Any] | None) -> Json:
    if entries is None or isinstance(entries, (Mapping, pd.Series)):
        return None if entries is None else plain(dict(entries))
    raise TypeError(f"{argument} must be a dict of names and values, not {type(entries).__name__}")


def plain(value: object) -> Json:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        raise TypeError(f"a sweep cannot hold the duration {value!r}: give a number of days")
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, (numbers.Real, Decimal)):
        return float(value) if math.isfinite(value) else literal(str(float(value)))
    if isinstance(value, np.datetime64):
        return plain(pd.Timestamp(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return plain(value.date())
    if isinstance(value, datetime.date):
        return literal(value.isoformat())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, pd.DataFrame) or (isinstance(value, pd.Series) and value.index.inferred_type == "string"):
        raise TypeError("pandas' labels would be ignored: put the values in the dimension's order, with .to_numpy()")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return plain(value[()])
    if isinstance(value, Iterable) and not isinstance(value, (bytes, Set)):
        return [plain(item) for item in value]
    raise TypeError(f"a sweep holds numbers, text, dates, lists and dicts, not {type(value).__name__}")


def literal(toml: str) -> Json:
    return {"$literal": toml}
