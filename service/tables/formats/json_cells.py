"""The cells of a JSON table whose layout is known, as a `Table`."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from schemas.tables import ReadOptions
from service.arrays import Floats, blocks
from service.limits import Limits, check_size
from service.tables.cells.grid import BLOCK_CELLS, FEW_ROWS, Grid, Row, build
from service.tables.cells.notation import Notation
from service.tables.cells.text import EXACT_INTEGERS, clean_text
from service.tables.layout.assembly import assemble, given_names
from service.tables.layout.table import Table, empty_table

SAMPLE_ROWS = 50
_NUMBERS = frozenset({int, float})


def table_of_numbers(numbers: Floats, options: ReadOptions, limits: Limits) -> Table:
    count, width = numbers.shape
    check_size(count, width, limits)
    return assemble(numbers, {}, given_names(options.columns, width) if options.columns else None, [])


def table_of_rows(
    rows: Sequence[Any],
    keys: list[str] | None,
    options: ReadOptions,
    limits: Limits,
    cells_of: Callable[[Any], Row] | None = None,
) -> Table:
    """cells_of: makes a row of a record as it is read, so that no second copy of the table is built."""

    def each_row() -> Iterable[Row]:
        return map(cells_of, rows) if cells_of else rows

    top = list(islice(each_row(), SAMPLE_ROWS))
    if not top or not top[0]:
        raise empty_table()
    count, width = len(rows), len(top[0])
    check_size(count, width, limits)
    names = None if keys is None else list(map(clean_text, keys))
    if count == 1 and not options.missing_values and _are_numbers(top[0]):  # a dashboard placing one point
        return assemble(np.array(top, dtype=np.float64), {}, names, [])

    def fill(notation: Notation) -> Grid:
        grid = Grid(count, width, notation, options, limits)
        grid.add_rows(each_row())
        return grid

    grid = build(fill, [cell for row in top for cell in row if type(cell) is str], options)
    return assemble(*grid.finish(), names, [])


def table_of_columns(columns: list[list[Any]], keys: list[str], options: ReadOptions, limits: Limits) -> Table:
    count = len(columns[0])
    check_size(count, len(columns), limits)
    if count <= FEW_ROWS:
        return table_of_rows(list(zip(*columns, strict=True)), keys, options, limits)

    def fill(notation: Notation) -> Grid:
        grid = Grid(count, len(columns), notation, options, limits)
        for block in blocks(count, 1, BLOCK_CELLS // 4):
            grid.add_columns([cells[block] for cells in columns])
        return grid

    grid = build(fill, [cell for cells in columns for cell in cells[:SAMPLE_ROWS] if type(cell) is str], options)
    return assemble(*grid.finish(), list(map(clean_text, keys)), [])


def _are_numbers(cells: Row) -> bool:
    return _NUMBERS.issuperset(map(type, cells)) and max(map(abs, cells)) < EXACT_INTEGERS
