"""A look at an xlsx sheet's XML before it is loaded, for what the loader would not tell in time, or at all."""

import posixpath
import re
from xml.etree import ElementTree
from zipfile import ZipFile

from service.errors import InputError, quoted
from service.limits import Limits, check_size

_PIECE_BYTES = 1 << 20
_CELL = rb'<(?:\w+:)?c (?:[^>]*? )?r="([A-Z]{1,3})(\d{1,7})"'
_FILLED_CELL = re.compile(_CELL + rb"[^>]*(?<!/)>(?!</)")
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]{1,20})<')


def survey(archive: ZipFile, name: str, limits: Limits) -> dict[int, dict[int, str]]:
    """The cells such as #DIV/0!, by row and column from 0.

    A sheet past the limits is refused, since the loader fills the whole rectangle up to the farthest cell.
    """
    errors: dict[int, dict[int, str]] = {}
    height, width, rest = 0, 0, b""
    with archive.open(_sheet_paths(archive)[name]) as stream:
        while piece := stream.read(_PIECE_BYTES):
            text = rest + piece
            rest = text[-2000:]  # a cell that the piece cuts in two is seen whole in the next
            if cells := _FILLED_CELL.findall(text):
                letters, rows = zip(*cells, strict=True)
                height = max(height, *map(int, set(rows)))
                width = max(width, *map(_column_number, set(letters)))
            if b' t="e"' in text:
                for letter, row, error in _ERROR_CELL.findall(text):
                    errors.setdefault(int(row) - 1, {})[_column_number(letter) - 1] = error.decode()
            try:
                check_size(height - 1, width, limits)
            except InputError as error:
                reach = f"Sheet {quoted(name)} has cells as far as row {height:,} and column {width:,}."
                raise InputError(error.code, f"{reach} {error.detail}") from None
    return errors


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next(value for name, value in sheet.items() if name.endswith("}id"))
        paths[sheet.get("name", "")] = posixpath.join("/xl", targets[relation]).lstrip("/")
    return paths


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
