"""A grid of cells, which a reader fills a block at a time, and which keeps them as numbers and words."""

import math
import re
import struct
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.tables import ReadOptions
from service.arrays import Floats
from service.errors import InputError
from service.limits import Limits, check_size, raise_limit
from service.run import checkpoint
from service.tables.cells.column import NO_WORD, Column, Words
from service.tables.cells.notation import UNSETTLED, Notation, guess_notation
from service.tables.cells.text import BOOLEANS, CODE, EXACT_INTEGERS, MISSING, cell_text, clean_text

Row = Sequence[Any]

BLOCK_CELLS = 1 << 14  # Python objects, which must stay in the cache while a block is turned into columns
SHORTEST_BLOCK = 256
FEW_ROWS = 8  # up to here, a loop over cells beats the set-up of one array for each column
CELLS_PER_WORD = 5  # a distinct word is a Python object, and costs many times a number's memory
_NUMBER_STARTS = frozenset("0123456789+-.,iI")
# Each line has a letter or a sign that no number has, and no padding.
_PLAIN_WORDS = re.compile(r"(?:(?! )[ -@eEiInNfFtTyY]*+[A-~][ -~]*+(?<! )\n)*+")
_CODE_LINE = re.compile(rf"^ *(?:{CODE.pattern}) *$", re.MULTILINE)


class Grid:
    """`capacity` is an upper bound on the rows; memory is touched only as rows arrive."""

    def __init__(self, capacity: int, width: int, notation: Notation, options: ReadOptions, limits: Limits) -> None:
        check_size(0, width, limits)
        self.rows = 0
        self.width = width
        self.notation = notation
        self.missing = MISSING.union(map(clean_text, options.missing_values)) if options.missing_values else MISSING
        if options.not_missing:
            self.missing = self.missing.difference(filter(None, map(clean_text, options.not_missing)))
        self._limits = limits
        self._numbers = np.empty((min(capacity, limits.max_cells // max(width, 1)), width), order="F")
        self._codes: dict[int, NDArray[np.int32]] = {}
        self._words: dict[int, dict[str, int]] = {}
        self._word_count = 0

    def has_room(self, count: int) -> bool:
        return self.rows + count <= min(len(self._numbers), self._limits.max_rows)

    def reserve(self, count: int) -> slice:
        """The place of the next rows. The caller fills every column of it."""
        self.rows += count
        check_size(self.rows, self.width, self._limits)
        return slice(self.rows - count, self.rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Append rows that each have `width` cells of any type. No more than a block of them is taken at a time."""
        rest, size = iter(rows), max(SHORTEST_BLOCK, math.ceil(BLOCK_CELLS / max(self.width, 1)))
        while block := list(islice(rest, size)):
            checkpoint()
            if len(block) > FEW_ROWS:
                self.add_columns(list(zip(*block, strict=True)))
                continue
            for at, row in enumerate(block, self.reserve(len(block)).start):
                self._numbers[at] = [
                    cell if type(cell) is float else self._put_cell(at, column, cell) for column, cell in enumerate(row)
                ]

    def add_columns(self, columns: Sequence[Row]) -> None:
        """Append rows that are given as `width` columns of one length."""
        place = self.reserve(len(columns[0]))
        packer = struct.Struct(f"{len(columns[0])}d")
        packed = np.ones(self.width, dtype=bool)
        for column, cells in enumerate(columns):
            try:
                self._numbers[place, column] = np.frombuffer(packer.pack(*cells))
            except struct.error:
                packed[column] = False
                self._put_cells(place, column, cells)
        # Packing also takes booleans and rounds long integers; only these values can have come from either.
        sizes = np.abs(self._numbers[place])
        suspect = packed & ((sizes == 0) | (sizes == 1) | (sizes >= EXACT_INTEGERS)).any(axis=0)
        for column in np.flatnonzero(suspect).tolist():
            if bool in map(type, columns[column]) or sizes[:, column].max() >= EXACT_INTEGERS:
                self._put_cells(place, column, columns[column])

    def put_numbers(self, place: slice, column: int, values: Floats) -> None:
        self._numbers[place, column] = values

    def put_texts(self, place: slice, column: int, distinct: Sequence[str], positions: NDArray[Any]) -> None:
        """Fill a column with `distinct[positions]`, reading each distinct text once."""
        if self._are_plain_words(distinct):
            self._numbers[place, column] = np.nan
            words = distinct
        else:
            values, words = zip(*map(self._read, distinct), strict=True)
            self._numbers[place, column] = np.array(values)[positions]
        if any(words):
            codes, known = self._vocabulary(column)
            before = len(known)
            found = [known.setdefault(word, len(known)) if word else NO_WORD for word in words]
            codes[place] = np.array(found, dtype=np.int32)[positions]
            self._count_words(len(known) - before)

    def finish(self) -> tuple[Floats, dict[int, Words]]:
        numbers = self._numbers[: self.rows]
        if self.missing is not MISSING:  # -999 also stands for -999.0, and for the number in JSON or a workbook
            for value in map(self.notation.number, self.missing - MISSING):
                if value is not None:
                    numbers[numbers == value] = np.nan
        words = {column: Words(list(known), self._codes[column][: self.rows]) for column, known in self._words.items()}
        return numbers, words

    def unread_numbers(self) -> list[str]:
        """Words that might be numbers under a decimal comma."""
        return [word for known in self._words.values() for word in known if "," in word]

    def _put_cells(self, place: slice, column: int, cells: Row) -> None:
        try:
            joined = "\n".join(cells)
        except TypeError:
            self._numbers[place, column] = [
                cell if type(cell) is float else self._put_cell(row, column, cell)
                for row, cell in enumerate(cells, place.start)
            ]
            return
        values = self._plain_numbers(joined)
        if values is not None and len(values) == len(cells):
            self._numbers[place, column] = values
        else:
            distinct = {cell: position for position, cell in enumerate(dict.fromkeys(cells))}
            self.put_texts(place, column, list(distinct), np.fromiter(map(distinct.__getitem__, cells), np.intp))

    def _are_plain_words(self, cells: Sequence[str]) -> bool:
        """A shortcut for a column of ids: whether `_read` would return every cell unchanged, as a word."""
        lines = "\n".join(cells)
        return (
            lines.isascii()
            and lines.count("\n") == len(cells) - 1
            and _PLAIN_WORDS.fullmatch(lines + "\n") is not None
            and self.missing.union(BOOLEANS).isdisjoint(cells)
        )

    def _plain_numbers(self, lines: str) -> Floats | None:
        """A shortcut for text cells, one on each line, that are all numbers with nothing unusual about them."""
        if not lines.isascii() or lines.encode().translate(None, b"0123456789eE+- \n" + self.notation.decimal.encode()):
            return None
        try:
            values = np.fromiter(map(float, lines.replace(",", ".").split("\n")), np.float64)
        except ValueError:
            return None
        return None if (values == np.floor(values)).any() and _CODE_LINE.search(lines) else values

    def _put_cell(self, row: int, column: int, cell: object) -> float:
        """Store a cell's word, if it has one, and return its number."""
        if type(cell) is int and abs(cell) < EXACT_INTEGERS:
            return cell
        if cell is None:
            return math.nan
        if type(cell) is list and len(cell) == 1 and type(cell[0]) is float:
            return cell[0]
        value, word = self._read(cell if type(cell) is str else cell_text(cell))
        if word:
            codes, known = self._vocabulary(column)
            self._count_words(word not in known)
            codes[row] = known.setdefault(word, len(known))
        return value

    def _read(self, cell: str) -> tuple[float, str]:
        """A text cell's number or NaN, and its word or an empty string."""
        text = clean_text(cell)
        if text in self.missing:
            return math.nan, ""
        value = self.notation.number(text) if text[0] in _NUMBER_STARTS or text[0] > "~" else None
        if value is None:
            return math.nan, BOOLEANS.get(text, text)
        return value, text if math.isinf(value) or (value.is_integer() and CODE.fullmatch(text)) else ""

    def _vocabulary(self, column: int) -> tuple[NDArray[np.int32], dict[str, int]]:
        if column not in self._words:
            self._codes[column] = np.full(len(self._numbers), NO_WORD, dtype=np.int32)
            self._words[column] = {}
        return self._codes[column], self._words[column]

    def _count_words(self, added: int) -> None:
        self._word_count += added
        if self._word_count > BLOCK_CELLS and self._word_count * CELLS_PER_WORD > self._limits.max_cells:
            raise InputError(
                "too_many_cells",
                f"The table has more than {self._limits.max_cells // CELLS_PER_WORD:,} different cells of text. "
                f"Leave out text columns that the fit does not use, {raise_limit('max_cells')}",
            )


def build(
    fill: Callable[[Notation], Grid], sample: list[str], options: ReadOptions, delimiter: str | None = None
) -> Grid:
    """Read with the notation that a sample of text cells shows; read again if only later cells show it."""
    grid = fill(guess_notation(sample, options, delimiter))
    if not grid.notation.settled and (unread := grid.unread_numbers()):
        notation = guess_notation(sample + unread, options, delimiter)
        if notation.settled:
            del grid
            return fill(notation)
    return grid


def read_column(name: str, cells: Row, options: ReadOptions, limits: Limits, notation: Notation = UNSETTLED) -> Column:
    grid = Grid(len(cells), 1, notation, options, limits)
    grid.add_columns([cells])
    numbers, words = grid.finish()
    return Column(name, numbers[:, 0], words.get(0))


def put_columns(grid: Grid, rows: int, columns: Iterable[pl.Series]) -> None:
    """Append rows that polars holds, as columns of doubles or of text."""
    place = grid.reserve(rows)
    for at, column in enumerate(columns):
        if column.dtype.is_float():
            grid.put_numbers(place, at, column.to_numpy())
        else:
            cells = column.fill_null("") if column.has_nulls() else column
            distinct = cells.unique(maintain_order=True)
            grid.put_texts(place, at, distinct.to_list(), cells.cast(pl.Enum(distinct)).to_physical().to_numpy())
