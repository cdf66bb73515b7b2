"""From a grid to a table: names for the columns, and no padding, totals or notes."""

import re
from dataclasses import replace

import numpy as np

from schemas.tables import ReadOptions
from service.arrays import Floats
from service.errors import InputError, Notice
from service.tables.cells.column import Column, Words
from service.tables.cells.grid import Grid
from service.tables.cells.names import ROW_NAMES, positional_names, unique_names
from service.tables.cells.text import clean_text
from service.tables.layout.footers import without_footers
from service.tables.layout.header import Layout
from service.tables.layout.table import Table, empty_table

_COMMA_NUMBER = re.compile(r"-?\d+,\d+")


def assemble(numbers: Floats, words: dict[int, Words], header: list[str] | None, notices: list[Notice]) -> Table:
    """The table, with `header` as its names when there is one."""
    if not numbers.size:
        raise empty_table()
    if header is None:
        return Table(positional_names(numbers.shape[1]), False, numbers, words, notices)
    if "" in header:
        header, numbers, words = _without_padding(header, numbers, words)
    names, renamed = unique_names(header)
    return Table(names, True, numbers, words, notices + renamed)


def assemble_sheet(grid: Grid, layout: Layout, notices: list[Notice], options: ReadOptions) -> Table:
    """The same for a text file or a worksheet, where people write labels above the data and totals below."""
    numbers, words = grid.finish()
    header, margin = layout.header, layout.margin
    if header and grid.notation.decimal == ",":
        header = [name.replace(",", ".") if _COMMA_NUMBER.fullmatch(name) else name for name in header]
    if options.columns:
        # Empty columns on the right need no names.
        spare = range(len(options.columns), grid.width)
        padded = all(column not in words and np.isnan(numbers[:, column]).all() for column in spare)
        header = given_names(options.columns + [""] * len(spare) * padded, grid.width)
    table = assemble(numbers, words, header, notices)
    if header and len(table.names) < len(header):
        kept = _in_use(header, numbers, words)
        above, below = ([[row[at] for at in kept] for row in rows] for rows in (margin.above, margin.below))
        header, margin = [header[at] for at in kept], replace(margin, above=above, below=below)
    table = replace(table, header=header, margin=margin, notation=grid.notation)
    return table if layout.ragged else without_footers(table)


def given_names(columns: list[str], width: int) -> list[str]:
    if len(columns) != width:
        raise InputError(
            "wrong_column_count", f"`columns` has {len(columns)} names, but the table has {width} columns. Name each."
        )
    return list(map(clean_text, columns))


def _in_use(header: list[str], numbers: Floats, words: dict[int, Words]) -> list[int]:
    return [at for at, name in enumerate(header) if name or at in words or not np.isnan(numbers[:, at]).all()]


def _without_padding(
    header: list[str], numbers: Floats, words: dict[int, Words]
) -> tuple[list[str], Floats, dict[int, Words]]:
    """Drop the columns that have neither a name nor a cell, and call a nameless first column of ids `_row`."""
    kept = _in_use(header, numbers, words)
    if not kept:
        raise empty_table()
    numbers = numbers[:, kept[0] : kept[-1] + 1] if kept[-1] - kept[0] < len(kept) else numbers[:, kept]
    header, words = [header[at] for at in kept], {new: words[old] for new, old in enumerate(kept) if old in words}
    if not header[0] and ROW_NAMES not in header:
        first = Column("", numbers[:, 0], words.get(0))
        # pandas repeats its index when frames are joined, and then it still starts from 0.
        if first.whole and (first.distinct == len(numbers) or (first.numbers[0] == 0 and all(header[1:]))):
            header[0] = ROW_NAMES
    return header, numbers, words
