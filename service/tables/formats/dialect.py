"""Guesses the delimiter of a text file from its first lines."""

import csv
from dataclasses import dataclass

from schemas.tables import ReadOptions
from service.errors import InputError, quoted
from service.tables.cells.notation import any_number
from service.tables.formats.lines import WHITESPACE
from service.tables.layout.matrix import FEWEST_ROWS
from service.tables.layout.widths import step_by_one, usual_width

CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)  # a tie goes to the one that is rarer inside cells
_NAMED = {"tab": "\t", "\\t": "\t", "whitespace": WHITESPACE, "space": WHITESPACE}
_NAMED |= {"comma": ",", "semicolon": ";", "pipe": "|"}
JUDGED_ROWS = 8
JUDGED_CELLS = 40
BLANKS_HANDICAP = 0.6  # blanks are common inside cells, so they must explain the lines far better
BLANKS_HANDICAP_AMONG_WORDS = 0.04  # and there, cutting `Sample 1` in two must not pass for finding a number


class WordyOptions(ReadOptions):
    """The options of a table that may hold no number at all, as metadata often do not."""


@dataclass(frozen=True)
class _Split:
    """regular: the share of lines with the usual number of fields. numeric: the share of digits that are in numbers."""

    regular: float
    numeric: float

    @property
    def score(self) -> float:
        return self.regular * (0.05 + self.numeric)


def stated_delimiter(name: str) -> str:
    delimiter = _NAMED.get(name.casefold(), name)
    if len(delimiter) != 1 or delimiter in '"\r\n\0':
        raise InputError(
            "invalid_option", f"`delimiter` cannot be {quoted(name)}. Give one character, `tab` or `whitespace`."
        )
    return delimiter


def guess_delimiter(lines: list[str], options: ReadOptions) -> str:
    """The delimiter that cuts the lines into rows of one length without cutting through numbers."""
    splits = {delimiter: split for delimiter in CANDIDATES if (split := _split(lines, delimiter))}
    if not splits:  # one column
        return ";" if not any(";" in line for line in lines) else "\x1f"
    handicap = BLANKS_HANDICAP_AMONG_WORDS if isinstance(options, WordyOptions) else BLANKS_HANDICAP
    best = max(splits, key=lambda mark: splits[mark].score * (handicap if mark == WHITESPACE else 1))
    # Columns that were lined up by eye have a second tab here and there.
    if best == "\t" and WHITESPACE in splits and splits[WHITESPACE].regular > splits[best].regular:
        return WHITESPACE
    return best


def _split(lines: list[str], delimiter: str) -> _Split | None:
    if delimiter == WHITESPACE:
        lines = [line.replace("\t", " ").strip() for line in lines]
    if not any(delimiter in line for line in lines):
        return None
    try:
        rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
    except csv.Error:
        return None
    if len(rows) > FEWEST_ROWS and step_by_one([len(row) for row in rows[1:]]):  # a triangle of distances
        regular = rows
    elif rows and (width := usual_width(rows)) > 1:
        regular = [row for row in rows if len(row) == width]
    else:
        return None
    cells = [cell.strip() for row in regular[-JUDGED_ROWS:] for cell in row[:JUDGED_CELLS]]
    digits = [sum(map(str.isdigit, cell)) for cell in cells]
    in_numbers = sum(count for cell, count in zip(cells, digits, strict=True) if any_number(cell) is not None)
    return _Split(len(regular) / len(rows), in_numbers / max(sum(digits), 1))
