"""Data frames and arrays to and from Arrow."""
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from ._errors import SweepError

ROWS_WORTH_THREADS = 100_000
NULLABLE_TYPES = {pa.bool_(): pd.BooleanDtype(), pa.int64(): pd.Int64Dtype()}


class ArrowTable(Protocol):
    """A data frame of polars, a table of pyarrow, a relation of DuckDB and the like."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Frame: TypeAlias = "pd.DataFrame | ArrowTable | Mapping[str, Any]"
Points: TypeAlias = "Frame | npt.ArrayLike"


def as_data_frame(table: object) -> pd.DataFrame | None:
    """None if it has no named columns."""
    if isinstance(table, pd.DataFrame):
        frame = table
    elif isinstance(table, (Mapping, pd.Series)):
        if isinstance(table, pd.Series) and table.index.inferred_type != "string":
            return None
        is_one_row = all(np.ndim(value) == 0 for _, value in table.items())
        frame = pd.DataFrame([dict(table)] if is_one_row else dict(table))
    elif isinstance(table, (np.ndarray, np.void)) and table.dtype.names:
        frame = pd.DataFrame(np.atleast_1d(table))
    elif hasattr(table, "__arrow_c_stream__") and hasattr(table, "columns"):
        frame = from_arrow(pa.table(table))
    else:
        return None

    if not frame.columns.is_unique:
        raise SweepError(f"two columns are called {frame.columns[frame.columns.duplicated()][0]!r}")
    return frame


def from_arrow(table: pa.Table) -> pd.DataFrame:
    """Booleans and integers with nulls get pandas' nullable types, where Arrow would make objects and floats."""
    frame: pd.DataFrame = table.to_pandas(date_as_object=False, use_threads=table.num_rows >= ROWS_WORTH_THREADS)
    for position, column in enumerate(table.columns):
        if column.null_count > 0 and column.type in NULLABLE_TYPES:
            frame.isetitem(position, column.to_pandas(types_mapper=NULLABLE_TYPES.get).array)
    return frame


def from_streams(streams: Sequence[bytes]) -> pd.DataFrame:
    return from_arrow(pa.concat_tables(pa.ipc.open_stream(stream).read_all() for stream in streams))


def to_stream(columns: Sequence[pa.Array], names: Sequence[str]) -> memoryview:
    batch = pa.RecordBatch.from_arrays(columns, names=names)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return memoryview(sink.getvalue())


def columns_of_array(points: object, inputs: Sequence[str]) -> list[pa.Array]:
    """A flat array is the one input's values, or else one point."""
    array = np.asanyarray(points)
    if array.dtype.kind not in "biufO":
        raise SweepError(f"the points must be numbers, not {array.dtype}")
    try:
        array = np.ma.filled(array.astype(float, copy=False), np.nan)
    except (TypeError, ValueError) as failure:
        raise SweepError(f"the points must be numbers: {failure}") from None

    shape = array.shape
    if array.ndim < 2:
        array = array.reshape(-1, len(inputs)) if len(inputs) == 1 or array.size == 0 else array.reshape(1, -1)
    if array.ndim != 2 or array.shape[1] != len(inputs):
        raise SweepError(f"the points need a column for each input ({', '.join(inputs)}), but have the shape {shape}")
    return [pa.array(column) for column in array.T]


def columns_of_frame(points: pd.DataFrame, inputs: Sequence[str]) -> list[pa.Array]:
    if missing := [name for name in inputs if name not in points.columns]:
        present = ", ".join(map(str, points.columns)) or "none"
        raise SweepError(f"the points have no column {missing[0]!r}; their columns are {present}")
    return [numbers_of(name, points[name]) for name in inputs]


def numbers_of(name: str, column: "pd.Series[Any]") -> pa.Array:
    """The numbers as doubles, or else the dates."""
    if column.dtype.kind in "biuf":
        return pa.array(column.to_numpy(dtype=float, na_value=np.nan))
    try:
        values = pa.array(column.astype(object), from_pandas=True)
        if pa.types.is_date(values.type) or pa.types.is_timestamp(values.type):
            return dates_of(name, column)
        return values.cast(pa.float64())
    except pa.ArrowException:
        raise SweepError(f"the column {name!r} of the points must hold numbers or dates, not {column.dtype}") from None


def dates_of(name: str, column: "pd.Series[Any]") -> pa.Array:
    moments = pd.DatetimeIndex(column).tz_localize(None)
    if not moments.equals(moments.normalize()):
        raise SweepError(f"the column {name!r} of the points has times of day: give whole dates, or numbers of days")
    return pa.array(moments).cast(pa.date32())
