"""Totals and notes below the data."""

import re
from dataclasses import replace

import numpy as np

from service.arrays import Floats, Ints
from service.dataset import LARGEST_VALUE
from service.errors import Notice, quoted
from service.tables.cells.column import NO_WORD, Words
from service.tables.layout.table import Table

_SUMMARY = re.compile(r"(?:grand )?totals?|sum|summe|gesamt|totaal|mean|average", re.IGNORECASE)
MOST_FOOTER_ROWS = 20
JUDGED_COLUMNS = 20


def without_footers(table: Table) -> Table:
    for _ in range(MOST_FOOTER_ROWS):
        if table.rows < 3 or not (label := _footer_label(table)):
            break
        table = _without_last_row(table)
        table.notices.append(
            Notice("lines_skipped", f"The row {label} below the data was skipped as a total or a note.")
        )
    return table


def _footer_label(table: Table) -> str | None:
    """How to name the last row, when that row sums up the others or is a note under a column of numbers."""
    last = table.numbers[-1]
    worded = [at for at, words in table.words.items() if words.codes[-1] != NO_WORD and np.isnan(last[at])]
    filled = np.flatnonzero(~np.isnan(last))[:JUDGED_COLUMNS]
    if not worded:
        return "with the sums" if table.words and _is_bare_total(table.numbers, filled) else None
    label = table.column(worded[0]).text(-1)
    if not len(filled):
        return quoted(label) if worded == [0] and len(last) > 2 and table.column(0).kind == "mixed" else None
    if len(worded) > 1 or not _SUMMARY.fullmatch(label.rstrip(":")):
        return None
    codes = table.words[worded[0]].codes
    if (codes[:-1] == codes[-1]).any():  # a label that repeats is a class
        return None
    summary, counts = _sums(table.numbers, filled)
    if label.casefold().startswith(("mean", "average")):
        summary /= np.maximum(counts, 1)
    return quoted(label) if np.isclose(last[filled], summary, rtol=0.01).mean() >= 0.5 else None


def _is_bare_total(numbers: Floats, filled: Ints) -> bool:
    """Without a label to say so, a row is a total only if every one of its numbers is exactly that."""
    sums, counts = _sums(numbers, filled)
    return (
        len(filled) >= 2
        and counts.min() >= 5
        and bool((np.abs(sums) > 1).all())
        and np.allclose(numbers[-1, filled], sums, 1e-9, 0)
    )


def _sums(numbers: Floats, columns: Ints) -> tuple[Floats, Ints]:
    """The sum and the count of the numbers above the last row, for each of these columns."""
    sums, counts = np.zeros(len(columns)), np.zeros(len(columns), dtype=np.int64)
    for at, column in enumerate(columns):
        cells = numbers[:-1, column]
        usable = np.abs(cells) <= LARGEST_VALUE
        sums[at], counts[at] = cells.sum(where=usable), np.count_nonzero(usable)
    return sums, counts


def _without_last_row(table: Table) -> Table:
    kept = {}
    for at, words in table.words.items():
        code, codes = int(words.codes[-1]), words.codes[:-1]
        if code == NO_WORD or (codes == code).any():
            kept[at] = Words(words.distinct, codes)
        elif len(words.distinct) > 1:
            kept[at] = Words(words.distinct[:code] + words.distinct[code + 1 :], codes - (codes > code))
    return replace(table, numbers=table.numbers[:-1], words=kept)
