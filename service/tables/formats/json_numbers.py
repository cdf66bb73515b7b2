"""The fast way through a large JSON table whose rows are lists of numbers: none becomes a Python object.

The rows are cut out of the text, checked against JSON's grammar, and parsed by polars as lines of CSV. Anything else is
declined, faults included, so that the plain way gives every refusal.
"""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from service.arrays import Floats
from service.errors import BiplotError
from service.limits import Limits, most_rows
from service.parallel import in_parallel
from service.run import checkpoint
from service.tables.cells.text import EXACT_INTEGERS
from service.tables.formats.json_text import parse_json

FEWEST_BYTES = 1 << 17
PIECE_BYTES = 1 << 20
MOST_COLUMNS = 1000  # polars pays for each column of each piece
_MARK = secrets.token_hex(16)  # which no request can hold
_START = re.compile(rb'"data"[ \t\r\n]*:[ \t\r\n]*\[(?=[ \t\r\n]*\[[ \t\r\n]*[-0-9n])')
_END = re.compile(rb"\][ \t\r\n]*\]")
_CELL = r"_(?:-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?|null)_"
_ROWS = rf"^(?:_,_\[{_CELL}(?:,{_CELL})*\])+$".replace("_", r"[ \t\r\n]*")
_AS_LINES = bytes.maketrans(b"]", b"\n"), b"[ \t\r\n"


@dataclass(frozen=True)
class NumberRows:
    """numbers: with NaN for null. text: the JSON that they came from."""

    numbers: Floats
    text: memoryview


def parse_request(body: bytes, limits: Limits) -> object:
    """What `parse_json` gives, except that an object's `data` may be `NumberRows`."""
    if (
        FEWEST_BYTES <= len(body) <= limits.max_json_bytes
        and (start := _START.search(body))
        and (end := _END.search(body, start.end()))
        and (numbers := _numbers(body, start.end(), end.start() + 1, limits)) is not None
    ):
        try:
            rest = parse_json(b'%b"%b"%b' % (body[: start.end() - 1], _MARK.encode(), body[end.end() :]), limits)
        except BiplotError:
            rest = None
        if isinstance(rest, dict) and rest.get("data") == _MARK:
            return rest | {"data": NumberRows(numbers, memoryview(body)[start.end() - 1 : end.end()])}
    return parse_json(body, limits)


def _numbers(body: bytes, start: int, stop: int, limits: Limits) -> Floats | None:
    width = body.count(b",", start, body.index(b"]", start)) + 1
    if width > MOST_COLUMNS:
        return None
    schema = dict.fromkeys(map(str, range(width + 1)), pl.Float64)

    def parsed(piece: slice) -> Floats | None:
        """Each row follows a comma, so the lines have an empty first column."""
        text = b"," * (piece.start == start) + body[piece]
        if not text.isascii() or not pl.Series([text.decode()]).str.contains(_ROWS).item():
            return None
        lines = text.translate(*_AS_LINES)
        characters = np.frombuffer(lines, np.uint8)
        # polars refuses a long row, but would pad a short one.
        if np.count_nonzero(characters == ord(",")) != width * np.count_nonzero(characters == ord("\n")):
            return None
        try:
            found = pl.read_csv(lines, has_header=False, schema=schema, null_values="null").to_numpy()[:, 1:]
        except pl.exceptions.PolarsError:
            return None
        return None if (np.abs(found) >= EXACT_INTEGERS).any() else found

    pieces, rows = [], 0
    for found in in_parallel(parsed, _pieces(body, start, stop)):
        if found is None or (rows := rows + len(found)) > most_rows(width, limits):
            return None
        pieces.append(found)
    return np.concatenate(pieces, out=np.empty((rows, width), order="F"))


def _pieces(body: bytes, start: int, stop: int) -> Iterator[slice]:
    while start < stop:
        checkpoint()
        end = body.index(b"]", min(start + PIECE_BYTES, stop - 1)) + 1
        yield slice(start, end)
        start = end
