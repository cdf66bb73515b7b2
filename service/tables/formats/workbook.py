"""Reads one worksheet of a workbook: xlsx, xlsb, xls or ods. It runs in the child process of `isolation`."""

import io
import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemas.tables import ReadOptions
from service.errors import InputError, Notice, listed, quoted, suggestion
from service.limits import Limits, check_size
from service.tables.cells.grid import Grid, build
from service.tables.cells.notation import Notation, any_number
from service.tables.cells.text import cell_text, clean_text
from service.tables.formats.compression import inflates_too_far
from service.tables.layout.header import find_layout
from service.tables.layout.table import Table, empty_table
from service.tables.layout.trimming import assemble_sheet

SAMPLE_CELLS = 4000
SAMPLE_ROWS = 30
# The sheet's XML is surveyed before it is loaded, for what the loader would not tell in time, or at all.
_PIECE_BYTES = 1 << 20
_CELL = rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,3})(\d{1,7})"'
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]{1,20})<')


class _Sheet:
    def __init__(self, book: CalamineWorkbook, archive: ZipFile | None, name: str, skip: int, limits: Limits) -> None:
        self.name = name
        self._errors = survey(archive, name, sheet_paths(archive)[name], limits).errors if archive else {}
        self._cells = book.get_sheet_by_name(name)
        self._skip = skip
        self.height, self.width = self._cells.height, self._cells.width
        check_size(self.height - 1, self.width, limits)
        self.top = list(islice(self.rows(), max(SAMPLE_ROWS, SAMPLE_CELLS // max(self.width, 1))))
        self.texts = [list(map(cell_text, row)) for row in self.top]

    def rows(self) -> Iterator[list[Any]]:
        """The rows that are not blank. They start at the first column in use."""
        if self._cells.start is None:
            return
        left = self._cells.start[1]
        for at, row in enumerate(self._cells.iter_rows()):
            for column, error in self._errors.get(at, {}).items():
                row[column - left] = error
            if at >= self._skip and any(type(cell) is not str or clean_text(cell) for cell in row):
                yield row

    def holds_a_table(self) -> bool:
        """Notes have a number here and there; a table has rows of them."""
        return sum(sum(any_number(cell) is not None for cell in row) >= 2 for row in self.texts) >= 3


def read_workbook(body: bytes, options: ReadOptions, limits: Limits, expected: Sequence[str]) -> Table:
    archive = ZipFile(io.BytesIO(body)) if body.startswith(b"PK") else None
    if archive and sum(member.file_size for member in archive.infolist()) > limits.max_body_bytes:
        raise inflates_too_far(limits)
    if archive and "xl/workbook.xml" not in archive.namelist():  # only xlsx can be surveyed
        archive = None
    sheet, notices = _choose_sheet(CalamineWorkbook.from_filelike(io.BytesIO(body)), archive, options, limits)
    layout = find_layout(sheet.texts, options, expected)

    def fill(notation: Notation) -> Grid:
        grid = Grid(sheet.height, sheet.width, notation, options, limits)
        grid.add_rows(islice(sheet.rows(), layout.start, None))
        return grid

    grid = build(fill, [cell for row in sheet.top[layout.start :] for cell in row if type(cell) is str], options)
    return assemble_sheet(grid, layout, notices + layout.notices, options)


def _choose_sheet(
    book: CalamineWorkbook, archive: ZipFile | None, options: ReadOptions, limits: Limits
) -> tuple[_Sheet, list[Notice]]:
    def load(name: str) -> _Sheet:
        return _Sheet(book, archive, name, options.skip_rows or 0, limits)

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if options.sheet is not None:
        return load(named_sheet(options.sheet, [sheet.name for sheet in sheets])), []
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    best = None
    for sheet in map(load, visible):
        if sheet.holds_a_table():
            best = sheet
            break
        if best is None or sheet.height * sheet.width > best.height * best.width:
            best = sheet
    if best is None:
        raise empty_table()
    if len(visible) == 1:
        return best, []
    message = f"Sheet {quoted(best.name)} was read, of {listed(visible)}. Set `sheet` to read another."
    return best, [Notice("sheet_guessed", message)]


def named_sheet(wanted: str, names: list[str]) -> str:
    known = {str(number): name for number, name in enumerate(names, 1)}
    known |= {clean_text(name).casefold(): name for name in names}
    if (name := known.get(clean_text(wanted).casefold())) is None:
        raise InputError(
            "unknown_sheet",
            f"The file has no sheet {quoted(wanted)}.{suggestion(wanted, names)} Set `sheet` to one of "
            f"{listed(names)}, or to its number counted from 1.",
        )
    return name


@dataclass
class Survey:
    """The last row and column that hold a value, and the cells such as #DIV/0!, by row and column from 0."""

    rows: int = 0
    columns: int = 0
    errors: dict[int, dict[int, str]] = field(default_factory=dict)


def sheet_paths(archive: ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next(value for name, value in sheet.items() if name.endswith("}id"))
        paths[sheet.get("name", "")] = posixpath.join("/xl", targets[relation]).lstrip("/")
    return paths


def survey(archive: ZipFile, name: str, path: str, limits: Limits) -> Survey:
    """Refuses a sheet past the limits: the loader fills the whole rectangle up to the farthest cell."""
    found, rest = Survey(), b""
    with archive.open(path) as stream:
        while piece := stream.read(_PIECE_BYTES):
            text = rest + piece
            rest = text[-2000:]  # a cell that the piece cuts in two is seen whole in the next
            if cells := _FILLED_CELL.findall(text):
                letters, rows = zip(*cells, strict=True)
                found.rows = max(found.rows, *map(int, set(rows)))
                found.columns = max(found.columns, *map(_column_number, set(letters)))
            if b' t="e"' in text:
                for letter, row, error in _ERROR_CELL.findall(text):
                    found.errors.setdefault(int(row) - 1, {})[_column_number(letter) - 1] = error.decode()
            try:
                check_size(found.rows - 1, found.columns, limits)
            except InputError as error:
                reach = f"Sheet {quoted(name)} has cells as far as row {found.rows:,} and column {found.columns:,}."
                raise InputError(error.code, f"{reach} {error.detail}") from None
    return found


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
