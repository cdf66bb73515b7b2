"""Finds the top of a table of distances, whose rows may differ in length and whose header may be numbers."""

import re
from collections.abc import Callable
from typing import NamedTuple

from service.tables.cells.names import ROW_NAMES, positional_names
from service.tables.cells.notation import any_number
from service.tables.cells.text import MISSING
from service.tables.layout.widths import step_by_one, used_width

FEWEST_ROWS = 3
JUDGED_CELLS = 20
_COUNT = re.compile(r"[1-9][0-9]{0,5}")


class MatrixTop(NamedTuple):
    """counted: the first line is not a header, but states the number of rows."""

    start: int
    width: int
    header: list[str] | None
    ragged: bool
    counted: bool = False


def matrix_top(rows: list[list[str]], last_width: Callable[[], int]) -> MatrixTop | None:
    """`rows` are the first that are not blank, and `last_width` counts the fields of the very last one."""
    if len(rows) < FEWEST_ROWS:
        return None
    top, below = rows[0], rows[1:]
    if (count := _stated_count(top, below)) is not None:  # mothur and PHYLIP, which always name the rows
        return MatrixTop(1, count + 1, [ROW_NAMES, *positional_names(count)], ragged=True, counted=True)
    firsts = [row[0] for row in below[:JUDGED_CELLS]]
    corner = any_number(top[0]) is None
    lists_rows = len(firsts) >= FEWEST_ROWS and corner and top[1 : len(firsts) + 1] == firsts
    unaligned = len(firsts) >= FEWEST_ROWS and top[: len(firsts)] == firsts
    if not lists_rows and _is_triangle(rows):
        return MatrixTop(0, max(last_width(), *map(len, rows)), None, True)
    if _is_triangle(below) and (2 * len(set(firsts).intersection(top)) > len(firsts) or not _holds_numbers(top)):
        width = max(last_width(), *map(len, below))
        header = ["", *top] if (unaligned and not lists_rows) or len(top) == width - 1 else top
        return MatrixTop(1, max(width, len(header)), header + [""] * (width - len(header)), True)
    if _holds_numbers(top) and {len(row) for row in below} == {len(top) + unaligned} and (lists_rows or unaligned):
        return MatrixTop(1, len(below[0]), ["", *top] if unaligned else top, False)
    return None


def _stated_count(top: list[str], below: list[list[str]]) -> int | None:
    if any(top[1:]) or not _COUNT.fullmatch(top[0]) or (count := int(top[0])) < len(below):
        return None
    first = below[0][: used_width(below[0])]
    named = any_number(first[0]) is None or len(first) != 2 or any_number(first[1]) == 0
    square = len(first) == count + 1 and any_number(first[1]) == 0
    return count if square or (named and _is_triangle(below)) else None


def _is_triangle(rows: list[list[str]]) -> bool:
    """Whether each row has one number more than the last, or each one fewer."""
    if len(rows) < FEWEST_ROWS:
        return False
    for length in (used_width, _filled):
        if step_by_one([length(row) for row in rows[:2]]) and step_by_one(lengths := list(map(length, rows))):
            # The tip of a large upper triangle lies beyond these rows.
            has_tip = min(lengths) <= 2 or (lengths[0] > lengths[-1] and sum(lengths) > 1000)
            return has_tip and all(map(_holds_numbers, rows[:2] + rows[-1:]))
    return False


def _filled(row: list[str]) -> int:
    return len(row) - sum(map(MISSING.__contains__, row))


def _holds_numbers(row: list[str]) -> bool:
    """Whether the cells after the first, which may be a name, are numbers or gaps."""
    return all(cell in MISSING or any_number(cell) is not None for cell in row[1:JUDGED_CELLS])
