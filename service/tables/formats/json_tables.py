"""Tells apart the layouts in which R, pandas and JavaScript serialise a table."""

from itertools import chain
from operator import itemgetter
from typing import Any

from schemas.tables import ReadOptions
from service.errors import InputError, quoted
from service.limits import Limits, check_size
from service.tables.cells.grid import read_column
from service.tables.cells.names import ROW_NAMES
from service.tables.cells.notation import any_number
from service.tables.cells.text import cell_text
from service.tables.formats.json_cells import SAMPLE_ROWS, table_of_columns, table_of_numbers, table_of_rows
from service.tables.formats.json_numbers import NumberRows
from service.tables.formats.json_text import looks_like_json, parse_json
from service.tables.layout.assembly import given_names
from service.tables.layout.header import find_layout
from service.tables.layout.matrix import FEWEST_ROWS
from service.tables.layout.reshaping import beside, of_columns
from service.tables.layout.table import Table, empty_table
from service.tables.layout.widths import step_by_one

_SPLIT_KEYS = frozenset({"columns", "index", "data", "index_names", "column_names"})


def read_json(data: object, options: ReadOptions, limits: Limits, index: object = None) -> Table:
    """The table in a parsed JSON value. `index` holds the row names of pandas' split layout."""
    if isinstance(data, NumberRows):
        if not (options.header or options.missing_values):
            table = table_of_numbers(data.numbers, options, limits)
            return _with_index(table, index, limits) if index else table
        data = parse_json(bytes(data.text), limits)
    text = data[0] if isinstance(data, list) and len(data) == 1 else data
    if isinstance(text, str) and looks_like_json(encoded := text.encode()):
        data = parse_json(encoded, limits)
    if not isinstance(data, list | dict):
        raise InputError(
            "invalid_table",
            "`data` must be a list of records, an object of columns or a list of rows. "
            "Send a file as the request body, or in the multipart field `file`.",
        )
    if not data:
        raise empty_table()
    table = _from_list(data, options, limits) if isinstance(data, list) else _from_object(data, options, limits)
    return _with_index(table, index, limits) if index else table


def _from_list(data: list[Any], options: ReadOptions, limits: Limits) -> Table:
    data = data[1:] if _starts_with_count(data) else data
    kinds = set(map(type, data))
    if kinds == {dict}:
        return _from_records(data, options, limits)
    if kinds == {list}:
        return _from_rows(data, options, limits)
    if list in kinds and dict not in kinds and _is_triangle(rows := list(map(_as_list, data))):  # its tip is unboxed
        return _from_rows(rows, options, limits)
    if dict in kinds or list in kinds:
        # jsonlite writes a record that lacks every value as [].
        if dict in kinds and all(type(record) is dict or record in ([], None) for record in data):
            return _from_records([record or {} for record in data], options, limits)
        if not all(len(cell) <= 1 for cell in data if isinstance(cell, list | dict)):
            odd = next(at for at, row in enumerate(data) if type(row) is not type(data[0]))
            raise InputError(
                "invalid_table", f"Row {odd + 1} of `data` is unlike row 1. Use records or lists, not both."
            )
    one_column = options.columns is not None and len(options.columns) == 1
    return _from_rows([[cell] for cell in data] if one_column else [data], options, limits)


def _from_object(data: dict[str, Any], options: ReadOptions, limits: Limits) -> Table:
    if isinstance(rows := data.get("data"), list) and rows and isinstance(rows[0], list | dict):
        if data.keys() <= _SPLIT_KEYS:
            names = data.get("columns")
            if names and not options.columns:
                options = options.model_copy(update={"columns": list(map(_name, _as_list(names)))})
            return read_json(rows, options, limits, data.get("index"))
        if data.keys() == {"schema", "data"}:  # pandas' table layout
            return _from_list(rows, options, limits)
    kinds = set(map(type, data.values()))
    if kinds == {dict} and any(data.values()):
        return _from_objects(data, options, limits)
    if list not in kinds:
        return table_of_rows([list(data.values())], list(data), options, limits)
    columns = [_as_list(cells) or [None] for cells in data.values()]
    for name, cells in zip(data, columns, strict=True):
        if len(cells) != len(columns[0]):
            raise InputError(
                "ragged_rows",
                f"Column {quoted(name)} has {len(cells)} value(s), but {quoted(next(iter(data)))} has "
                f"{len(columns[0])}. Give every column a value for each row, with null for a missing one.",
            )
    if not any(data.values()):
        raise empty_table()
    return table_of_columns(columns, list(data), options, limits)


def _from_objects(data: dict[str, dict[str, Any]], options: ReadOptions, limits: Limits) -> Table:
    """pandas' default layout, an object of columns keyed by row name; or its transpose."""
    # A column holds one type of value, so objects that all mix text and numbers are rows.
    if all(str in (kinds := set(map(type, cells.values()))) and kinds & {int, float} for cells in data.values()):
        worded = [[key for key, cell in cells.items() if type(cell) is str and cell != "NA"] for cells in data.values()]
        if len(data) > 1 and set(worded[0]).intersection(*worded):
            return _with_index(_from_records(list(data.values()), options, limits), list(data), limits)
    index = list(next(iter(data.values())))
    if all(list(cells) == index for cells in data.values()):
        columns = [list(cells.values()) for cells in data.values()]
    else:
        index = _merged_keys(list(data.values()))
        check_size(len(index), len(data), limits)
        columns = [list(map(cells.get, index)) for cells in data.values()]
    return _with_index(table_of_columns(columns, list(data), options, limits), index, limits)


def _from_records(records: list[dict[str, Any]], options: ReadOptions, limits: Limits) -> Table:
    keys = list(records[0])
    if len(records) == 1:
        return table_of_rows([list(records[0].values())], keys, options, limits)
    if len(keys) > 1 and set(map(len, records)) == {len(keys)}:
        try:
            return table_of_rows(records, keys, options, limits, itemgetter(*keys))
        except KeyError:
            pass
    check_size(len(records), len(set(chain.from_iterable(records))), limits)
    keys = _merged_keys(records)
    return table_of_rows(records, keys, options, limits, lambda record: list(map(record.get, keys)))


def _merged_keys(objects: list[dict[str, Any]]) -> list[str]:
    """Every key, in the order that the objects agree on although each may lack some."""
    following: dict[str | None, str | None] = {None: None}
    for keys in sorted(dict.fromkeys(map(tuple, objects)), key=len, reverse=True):
        previous = None
        for key in keys:
            if key not in following:
                following[key], following[previous] = following[previous], key
            previous = key
    merged: list[str] = []
    while (after := following[merged[-1] if merged else None]) is not None:
        merged.append(after)
    return merged


def _from_rows(rows: list[list[Any]], options: ReadOptions, limits: Limits) -> Table:
    width = len(rows[0])
    if len(rows) > 1 and len(rows[-1]) != len(rows[-2]) and _is_triangle(rows):
        width = max(len(options.columns or ()), *map(len, rows))
        check_size(len(rows) - 1, width, limits)
        rows = [row + [None] * (width - len(row)) for row in rows]
    elif len(rows) > 1 and set(map(len, rows)) != {width}:
        width = len(options.columns) if options.columns else width
        odd = next(at for at, row in enumerate(rows) if len(row) != width)
        raise InputError(
            "ragged_rows",
            f"Row {odd + 1} has {len(rows[odd])} value(s), but the table has {width} columns. "
            "Give every row a value for each column, with null for a missing one.",
        )
    check_size(len(rows) - 1, width, limits)
    names = options.columns
    if options.header or (options.header is None and not names and _starts_with_header(rows, options)):
        names, rows = names or rows[0], rows[1:]
    return table_of_rows(rows, given_names(list(map(_name, names)), width) if names else None, options, limits)


def _starts_with_count(rows: list[Any]) -> bool:
    """Whether a lone cell counts the named rows below it, as mothur and PHYLIP write above a matrix of distances."""
    if len(rows) <= FEWEST_ROWS or not isinstance(rows[2], list) or len(rows[2]) < 2:
        return False
    return cell_text(rows[0]) == str(len(rows) - 1) and isinstance(rows[2][0], str) and any_number(rows[2][0]) is None


def _is_triangle(rows: list[list[Any]]) -> bool:
    """Whether the rows, below any header, grow from a tip or shrink to one."""
    lengths = [len(row) for row in rows[bool(rows[0]) and isinstance(rows[0][-1], str) :]]
    return len(lengths) >= FEWEST_ROWS and min(lengths) <= 2 and step_by_one(lengths)


def _starts_with_header(rows: list[list[Any]], options: ReadOptions) -> bool:
    """Spreadsheet libraries and CSV parsers in JavaScript give the header as the first row."""
    if len(rows) < 2 or not rows[0] or not all(type(cell) is str for cell in rows[0]):
        return False
    top = [list(map(cell_text, row)) for row in rows[:SAMPLE_ROWS]]
    return find_layout(top, options).header == top[0]


def _with_index(table: Table, index: object, limits: Limits) -> Table:
    """The table with its row names as a last column, unless they only count the rows from 0."""
    names = _as_list(index)
    if len(names) != table.rows:
        raise InputError("invalid_table", f"`index` has {len(names)} names for {table.rows} rows. Give one for each.")
    counted = range(table.rows)
    table.indexed_from_zero = names == list(counted) or names == list(map(str, counted))
    if ROW_NAMES in table.names or table.indexed_from_zero:
        return table
    cells = [_name(name) if isinstance(name, list) else name for name in names]
    return beside(table, of_columns([read_column(ROW_NAMES, cells, ReadOptions(), limits)]))


def _name(name: object) -> str:
    """pandas writes a name that has several levels as a list."""
    return " ".join(map(cell_text, name)) if isinstance(name, list) else cell_text(name)


def _as_list(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]
