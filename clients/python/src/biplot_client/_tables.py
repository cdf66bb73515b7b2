"""Any table that a caller has, as a file that the service reads."""

import io
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from biplot_client._options import Options, as_json, named_columns, names

ROW_NAMES = "_row"  # the service's name for a column that was an index
EXACT_INTEGERS = 2**53

Columns = dict[str, Any]  # each a NumPy array of numbers, a list of text and None, or a polars series


@dataclass(frozen=True)
class Upload:
    """levels: of each categorical column, in order. index: a pandas frame's."""

    content: bytes
    columns: Columns = field(default_factory=dict)
    levels: dict[str, list[str]] = field(default_factory=dict)
    index: Any = None


def library_of(value: object) -> str | None:
    """Told without importing any, since the caller need have only one."""
    modules = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next((name for name in ("pandas", "polars", "numpy", "dask") if name in modules), None)


def uploads(table: Any, metadata: Any, options: Options, *, fitting: bool = False) -> dict[str, Upload]:
    """The files of a form, by their fields."""
    found = {}
    if table is not None:
        found["file"] = _upload(table, options, fitting)
    if metadata is not None:
        if library_of(metadata) == "pandas" and found:
            metadata = _lined_up(metadata, found["file"])
        found["metadata"] = _upload(metadata, options | {"columns": None}, fitting)
    return found


def contents(files: Mapping[str, Upload]) -> dict[str, bytes]:
    return {name: upload.content for name, upload in files.items()}


def columns_in_role(geometry: dict[str, Any], role: str) -> list[str]:
    """The columns that the service gave this role, such as "class" or "id"."""
    report = geometry["columns"]
    return [name for name, given in zip(report["names"], report["roles"], strict=True) if given == role]


def _upload(table: Any, options: Options, fitting: bool) -> Upload:
    library = library_of(table)
    if isinstance(table, bytes):
        return Upload(table)
    if isinstance(table, str | os.PathLike):
        return Upload(Path(table).expanduser().read_bytes())
    if isinstance(table, Mapping | list | tuple):
        return Upload(as_json(table))
    if library == "pandas":
        return _of_pandas(table.to_frame() if table.ndim == 1 else table, named_columns(options))
    if library == "polars":
        return _of_polars(table.to_frame() if hasattr(table, "to_frame") else table.lazy().collect())
    if library == "numpy":
        return _of_array(table, names(options.get("columns")), fitting)
    if library == "dask":
        raise TypeError("Only `fit` takes a Dask frame, and only as its table. Call `.compute()` on the rows you need.")
    raise TypeError(
        f"A {type(table).__name__} is not a table that the client can send. Give a pandas or polars frame, "
        "a NumPy array, a path, a file's bytes, a list of records or a dict of columns."
    )


def _lined_up(metadata: Any, table: Upload) -> Any:
    """Metadata whose index is only the row numbers that sorting or filtering left."""
    index = metadata.index
    if index.name is not None or index.dtype.kind not in "iu":
        return metadata
    if metadata.ndim == 2 and any(str(name) in table.columns for name in metadata.columns):
        return metadata.reset_index(drop=True)  # the numbers would match by chance, and outrank the shared column
    if table.index is not None and ROW_NAMES not in table.columns and index.sort_values().equals(table.index):
        return metadata.sort_index()  # the table's own numbers are not sent, so the service will join row by row
    return metadata


def _of_pandas(frame: Any, named: Collection[str]) -> Upload:
    index = frame.index
    series = [(_text(name), column) for name, column in frame.items()]
    own = {name for name, _ in series}
    series += [(name, index.get_level_values(name)) for name in index.names if name in named and name not in own]
    if repeated := [name for name, count in Counter(name for name, _ in series).items() if count > 1]:
        raise ValueError(f"The frame has several columns named {repeated[0]!r}. Give each its own name.")
    counts_rows = index.name is None and index.equals(import_module("pandas").RangeIndex(len(index)))
    columns = {ROW_NAMES: list(map(_text, index))} if index.is_unique and not counts_rows else {}
    columns |= {name: _cells(column) for name, column in series}
    levels = {name: found for name, column in series if (found := levels_of(column))}
    return Upload(_written(columns), columns, levels, index)


def _cells(column: Any) -> Any:
    kind = column.dtype.kind
    if kind == "f":
        return column.to_numpy(dtype="f4" if "32" in str(column.dtype) else "f8", na_value=float("nan"))
    if kind in "iu" and not (abs(column.dropna()) >= EXACT_INTEGERS).any():
        return column.to_numpy(dtype="f8", na_value=float("nan"))
    return _texts(column.tolist(), column.isna().tolist())


def _of_polars(frame: Any) -> Upload:
    columns = frame.to_dict()
    levels = {name: found for name, column in columns.items() if (found := levels_of(column))}
    return Upload(_written(columns), columns, levels)


def _of_array(array: Any, given: list[str], fitting: bool) -> Upload:
    numpy = import_module("numpy")
    if array.dtype.names:
        return Upload(as_json({name: array[name] for name in array.dtype.names}))
    if array.ndim not in (1, 2):
        raise ValueError(f"The array has {array.ndim} dimensions. Give it two: a row for each sample.")
    if array.dtype.kind not in "fiu":
        return Upload(as_json(numpy.atleast_2d(array)))
    floats = array if array.dtype in ("f4", "f8") else array.astype("f8")
    rows = numpy.atleast_2d(numpy.asarray(numpy.ma.filled(floats, numpy.nan)))
    if len(set(given)) != rows.shape[1]:  # the service matches new rows by position when their names are 0, 1, …
        given = [f"V{at + 1}" if fitting else str(at) for at in range(rows.shape[1])]
    return Upload(_written(dict(zip(dict.fromkeys(given), rows.T, strict=True))))


def levels_of(column: Any) -> list[str]:
    """The categories of a pandas or polars column, in order; none if it is not categorical."""
    if type(dtype := getattr(column, "dtype", None)).__name__ == "Categorical":  # polars gives these no order
        return in_default_order(column.drop_nulls().unique().to_list())
    return [_text(level) for level in getattr(dtype, "categories", ())]


def in_default_order(labels: Collection[str]) -> list[str]:
    try:
        return sorted(labels, key=lambda label: (float(label), label))
    except ValueError:
        return sorted(labels)


def _text(value: object) -> str:
    return ":".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _texts(values: Iterable[object], gaps: Iterable[bool]) -> list[str | None]:
    return [None if gap else _text(value) for value, gap in zip(values, gaps, strict=True)]


def _written(columns: Columns) -> bytes:
    """Arrow, by whichever library is installed; failing both, JSON."""
    file = io.BytesIO()
    if find_spec("polars"):
        import_module("polars").DataFrame(columns).write_ipc(file)
    elif find_spec("pyarrow"):
        arrow = import_module("pyarrow")
        table = arrow.table(columns)
        with arrow.ipc.new_file(file, table.schema) as writer:
            writer.write_table(table)
    else:  # the service reads Arrow's single precision as its shortest decimal, and JSON should agree
        single = [name for name, cells in columns.items() if getattr(cells, "dtype", None) == "f4"]
        return as_json({"data": columns | {name: columns[name].astype(str).astype(float) for name in single}})
    return file.getvalue()
