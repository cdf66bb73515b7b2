"""Finds the column of ids, and gives each row its id."""

import re
from collections.abc import Collection

import numpy as np
import orjson

from service.errors import Notice, listed, quoted
from service.tables.layout.table import Table
from service.tables.roles.identifiers import is_default_index, is_identifier, name_clue

FEWEST_DISTINCT = 5  # in fewer rows, a column of classes can have no repeat
_AMOUNT = re.compile(r"-?[$€£¥₹] ?-?[\d.,]+|-?[\d., ]+[%$€£]")


def find_id_column(table: Table, stated: str | None, taken: Collection[int]) -> int | None:
    """The column that `id_column` names; or else row names, or the first column of distinct text or identifiers."""
    if stated is not None:
        return table.positions([stated], "id_column")[0]
    if table.key is not None and table.key not in taken:
        return table.key
    clues = {at: name_clue(name) for at, name in enumerate(table.names) if at not in taken}
    candidates = [at for at, clue in clues.items() if clue or at == 0 or at in table.words]
    for position in sorted(candidates, key=lambda at: clues[at] != "index"):
        evident = position == 0 or clues[position] or table.names[position].casefold() == "name"
        if table.rows < FEWEST_DISTINCT and not evident:
            continue
        column = table.column(position)
        textual = column.words is not None and column.kind == "text" and not _AMOUNT.fullmatch(column.words.distinct[0])
        naming = textual or (is_identifier(table, position) and not is_default_index(table, position))
        if naming and column.distinct == table.rows:
            return position
    return None


def row_numbers(rows: int) -> list[str]:
    """The ids 1, 2, … For many rows, orjson writes the digits in half the time that `str` takes."""
    if rows < 1000:
        return list(map(str, range(1, rows + 1)))
    return orjson.dumps(np.arange(1, rows + 1), option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].decode().split(",")


def row_ids(table: Table, position: int | None) -> tuple[list[str], list[Notice]]:
    """Each row's id: its cell in the column of ids, or its number."""
    if position is None:
        return row_numbers(table.rows), []
    column = table.column(position)
    ids = column.texts()
    if column.distinct == table.rows:
        return ids, []
    distinct, codes = column.labels
    repeated = [distinct[code] for code in np.flatnonzero(np.bincount(codes[codes >= 0]) > 1)]
    faults = [f"repeats {listed(repeated, 5)}"] if repeated else []
    if gaps := ids.count(""):
        faults.append(f"lacks {gaps:,} id(s), for which the row's number stands")
    notice = Notice("ids_not_distinct", f"The id column {quoted(column.name)} {' and '.join(faults)}.")
    return [text or str(row) for row, text in enumerate(ids, 1)], [notice]
