"""From the bytes of a JSON body to Python values, within the limits."""

import codecs
import re

import numpy as np
import orjson

from service.arrays import blocks
from service.errors import InputError, TooLargeError
from service.limits import Limits, raise_limit, too_many_cells
from service.tables.formats.encoding import to_utf8, wide_encoding
from service.tables.formats.json_pieces import loads
from service.tables.formats.unsupported import BIOM_JSON

# JSON below a comment or a code fence is refused as JSON, which says more than reading it as text would.
_START = re.compile(
    rb"(?:\s*(?://|```).*\n)*\s*"
    rb'(?:\{|\[\s*(?:[\[\]{"]|(?:-?[\d.eE+-]+|true|false|null|NaN)\s*(?:,|\]\s*$)))'
)
_STRING = rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
# Everything up to the next bare word that Python's json module writes, and the word. A match holds the GIL, so it is
# kept short; one that would be empty takes the rest.
_NON_FINITE = re.compile(
    rb'((?:[^"NI-]{1,1000}+|' + _STRING + rb"|-(?!Infinity)){0,1000}+)(?:(NaN)|(-?Infinity)|(|.*))", re.DOTALL
)
_RECORD_LINES = re.compile(rb"\{.*\}\s*[\r\n]\{")  # JSON Lines, a record on each
_LINE_BREAK = re.compile(rb"\}\s*[\r\n]\{")
_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], dtype=np.int8)
SPARE_VALUES = 1000  # the options beside a table
CELLS_PER_CONTAINER = 3  # a list or an object costs several times a number's memory


def looks_like_json(body: bytes) -> bool:
    if body[:1] == b"{" and BIOM_JSON.search(body, 0, 500):  # a file, to be refused by name
        return False
    if body.startswith(b'{"'):
        return True
    start = body[:4096]
    if encoding := wide_encoding(start):
        start = start.decode(encoding, "ignore").encode()
    return _START.match(start.removeprefix(codecs.BOM_UTF8)) is not None


def parse_json(body: bytes, limits: Limits) -> object:
    """The value of a JSON text. A bare NaN is null, and a bare Infinity is the text that a table reads as such."""
    if len(body) > limits.max_json_bytes:
        raise TooLargeError(
            "body_too_large",
            f"The JSON has more than {limits.max_json_bytes:,} bytes. Send the table as a CSV or Parquet file, "
            f"{raise_limit('max_json_bytes')}",
        )
    body = to_utf8(body, None).removeprefix(codecs.BOM_UTF8)
    if len(body) > SPARE_VALUES or body.count(b"[") + body.count(b"{") > limits.max_json_depth:
        _check_structure(body, limits)
    try:
        try:
            return loads(body)
        except orjson.JSONDecodeError:
            lines = _RECORD_LINES.match(body)
            if not lines and b"NaN" not in body and b"Infinity" not in body:
                raise
        if lines:
            body = b"[%b]" % _LINE_BREAK.sub(b"},\n{", body)
        return loads(_without_non_finite(body))
    except orjson.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        if "infinity" in error.msg:
            raise InputError("infinite_value", f"The number at {place} of the JSON is infinite. Mend it.") from None
        fault = "its text is not in UTF-8" if "UTF-8" in error.msg else f"{error.msg} at {place}"
        raise InputError("invalid_json", f"The body is not valid JSON: {fault}.") from None


def _without_non_finite(body: bytes) -> bytearray:
    mended = bytearray()
    for match in _NON_FINITE.finditer(body):
        before, nan, infinity, rest = match.groups()
        mended += before
        mended += b"null" if nan else b'"%b"' % infinity if infinity else rest
    return mended


def _check_structure(body: bytes, limits: Limits) -> None:
    """Measure the nesting and count the values, without building any."""
    if b"\\" in body:
        body = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    data = np.frombuffer(body, np.uint8)
    # Commas are many and matter only in a body that is long enough to hold too many values.
    count_commas = len(body) > 2 * limits.max_cells
    depth = quotes = commas = containers = 0
    for block in blocks(len(data), 1, 1 << 18):
        piece = data[block]
        folded = piece | 0x20  # [ and ] become { and }
        brackets = np.flatnonzero((folded == ord("{")) | (folded == ord("}")))
        steps = _STEPS[piece[brackets]]
        quoted = piece == ord('"')
        if count_commas:
            commas += int(np.count_nonzero(piece == ord(",")))
        if len(brackets):
            steps = steps[(np.searchsorted(np.flatnonzero(quoted), brackets) + quotes) % 2 == 0]
        quotes += int(np.count_nonzero(quoted))
        if depth + np.cumsum(steps).max(initial=0) > limits.max_json_depth:
            raise InputError(
                "json_too_deep",
                f"The JSON is nested more than {limits.max_json_depth} deep. Flatten it, "
                f"{raise_limit('max_json_depth')}",
            )
        depth += int(steps.sum())
        containers += int(np.count_nonzero(steps > 0))
    # Labels and an index add a value to each row, beside its cells.
    spare = SPARE_VALUES + min(limits.max_rows, limits.max_cells)
    if max(commas, CELLS_PER_CONTAINER * (containers - spare)) > limits.max_cells + spare:
        raise too_many_cells(limits)
