"""Rows of numbers that polars parses give the table, or the refusal, that the plain way gives."""

import numpy as np
import orjson
import pytest

from schemas.tables import ReadOptions
from service.errors import BiplotError
from service.limits import Limits
from service.tables import parse_json, parse_request, read_json
from service.tables.formats import json_numbers

ROWS = b"[[1,2.5,-3e2],[0,null,1E-3],[4,5,6],[7,8,9]]"
CELLS = b"""-0 -0.0 1e-400 1e400 5e-324 0.1234567890123456789012345 9007199254740991 9007199254740993 1e22 01 1. .5 +1 -
1e 1e+ --1 1.2.3 NaN -Infinity inf true nul "1" "a]]" [1] [] {} 1,2 \xc3\xa9 \xff""".split()


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(json_numbers, "FEWEST_BYTES", 0)
    monkeypatch.setattr(json_numbers, "PIECE_BYTES", 20)


def outcome(parse, body, limits, options):
    try:
        document = parse(body, limits)
        table = read_json(document.pop("data"), ReadOptions(**options), limits, document.get("index"))
    except BiplotError as error:
        return error.code, error.detail
    words = {at: (each.distinct, each.codes.tolist()) for at, each in table.words.items()}
    return document, table.names, table.named, table.notices, words, repr((table.numbers + 0.0).tolist())


def assert_same(body, limits=None, **options):
    limits = limits or Limits()
    assert outcome(parse_request, body, limits, options) == outcome(parse_json, body, limits, options)


@pytest.mark.parametrize("layout", [0, orjson.OPT_INDENT_2])
def test_every_double_is_read_exactly_and_by_the_fast_way(layout):
    random = np.random.default_rng(0)
    values = random.normal(size=(60, 7)) * 10.0 ** random.integers(-300, 12, (60, 7))
    values[::9, ::3] = np.nan
    body = orjson.dumps({"scale": True, "data": values.tolist(), "labels": ["]]"] * 60}, option=layout)
    np.testing.assert_array_equal(parse_request(body, Limits())["data"].numbers, values)
    assert_same(body)


@pytest.mark.parametrize("cell", [*CELLS, b"", b"1 2", b" 1\n", b"1],[2", b"1][2"])
def test_an_odd_cell(cell):
    for place in (b"1", b"6", b"9"):
        assert_same(b'{"data":%b}' % ROWS.replace(place, cell, 1))


@pytest.mark.parametrize(
    "body",
    [
        b'{"data":[[1,2],[3],[4,5,6]]}',
        b'{"data":[[1],[2,3],[4,5,6]]}',
        b'{"data":[[null],[null],[1]]}',
        b'{"data":[[1,2]]}',
        b'{"data":[[1,2],]}',
        b'{"data":@,"data":[[1,2],[3,4]]}',
        b'{"data":{"data":@}}',
        b'{"metadata":{"data":@},"data":[[1,2],[3,4]]}',
        b'{"a\\"data":@,"data":[[1,2],[3,4]]}',
        b'{"data":@,"index":["a","b","c","d"]}',
        b'{"data":@,"labels":[NaN]}',
        b'{"data":@,"labels":[}',
        b'{"data":@]}',
        b'\xef\xbb\xbf{"data" : @}',
    ],
)
def test_an_odd_document(body):
    assert_same(body.replace(b"@", ROWS))


@pytest.mark.parametrize(
    "options", [{"header": True}, {"missing_values": ["5"]}, {"columns": [" a", "b", "b"]}, {"columns": ["a"]}]
)
def test_options_of_reading(options):
    assert_same(b'{"data":%b}' % ROWS, **options)


@pytest.mark.parametrize(
    ("name", "value"), [("max_rows", 3), ("max_cells", 11), ("max_variables", 2), ("max_json_bytes", 30)]
)
def test_limits(name, value):
    body, limits = b'{"data":%b}' % ROWS, Limits(**{name: value})
    assert name.upper() in outcome(parse_request, body, limits, {})[1]
    assert_same(body, limits)
