"""A data frame, as each client serialises it, gives the key of the clean table."""

import io
import json
import subprocess

import pandas as pd
import pytest

from service.tables import looks_like_json, parse_json
from tests.support import need_r
from tests.tables.forms import IRIS, LIMITS, STATES, changed, columns, content, fit, key, records, refusal, text, typed

GAPPY = changed(changed(STATES, 1, 2, "NA"), 9, 5, "NA")
FRAME = pd.read_csv(io.StringIO(text(GAPPY)))
NAMED = FRAME.set_index("State")
OPTIONS = {"class_column": "Region"}
SPARSE = [{name: cell for name, cell in record.items() if cell != "NA"} for record in records(GAPPY)]

FORMS = {
    "records with NA": records(GAPPY),
    "columns with NA": columns(GAPPY),
    "records that lack keys, the first too": SPARSE,
    "boxed scalars": [{name: [cell] for name, cell in record.items()} for record in records(GAPPY)],
    "{} for nothing": [{name: {} if cell == "NA" else cell for name, cell in row.items()} for row in records(GAPPY)],
    "[] for nothing": {
        name: [[] if cell == "NA" else cell for cell in cells] for name, cells in columns(GAPPY).items()
    },
    "_row": [{k: v for k, v in record.items() if k != "State"} | {"_row": record["State"]} for record in SPARSE],
    "numbers as strings": [dict(zip(GAPPY[0], row, strict=True)) for row in changed(GAPPY, 9, 5, "")[1:]],
    "rows under a header": typed(GAPPY),
    "a boxed string of JSON": [FRAME.to_json()],
}
for layout in ("columns", "records", "split", "index", "table"):
    FORMS[f"pandas {layout}"] = json.loads(FRAME.to_json(orient=layout))
    if layout != "records":
        FORMS[f"pandas {layout} with an index"] = json.loads(NAMED.to_json(orient=layout))


def test_every_form_has_the_key_of_the_clean_table(client):
    clean = key(client, text(GAPPY), **OPTIONS)
    assert {name: key(client, data, **OPTIONS) for name, data in FORMS.items()} == dict.fromkeys(FORMS, clean)
    assert key(client, typed(GAPPY[1:]), columns=GAPPY[0], **OPTIONS) == clean


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_bare_nan_in_any_encoding(client, encoding):
    body = json.dumps({"data": FRAME.to_dict("list")} | OPTIONS).encode(encoding)
    assert client.post("/fit", content=body).json()["model"] == key(client, text(GAPPY), **OPTIONS)


def test_what_jsonlite_really_writes(client):
    script = """x <- iris; x[1, 2] <- NA; x$day <- as.Date("2024-01-31") + 1:150
        for (layout in c("rows", "columns")) cat(jsonlite::toJSON(list(data = x, class_column = "Species",
            variables = NULL), dataframe = layout), "\n")"""
    done = subprocess.run([need_r("jsonlite"), "-e", script], capture_output=True, check=True)
    keys = [client.post("/fit", content=body).json()["model"] for body in done.stdout.splitlines()]
    assert keys == [key(client, text(changed(IRIS, 1, 1, "")))] * 2


def test_pandas_dates_are_not_variables():
    milliseconds = [1706659200000 + 86400000 * at for at in range(150)]
    table = columns(IRIS) | {"seen": milliseconds, "created_at": [time + 1234 for time in milliseconds]}
    assert content(table) == content(text(IRIS))


def test_keys_are_merged_when_no_record_is_whole():
    rows = [{"b": 1, "d": 1}, {"a": 1, "b": 2, "c": 1}, {"a": 1, "c": 2, "d": 1}]
    refusal("no_complete_rows", rows, "'a' (1), 'b' (1), 'c' (1), 'd' (1)", needs_classes=False)


def test_words_inside_strings_are_left_alone():
    assert parse_json(rb'["NaN \"Infinity", NaN, -1, -Infinity]', LIMITS) == ['NaN "Infinity', None, -1, "-Infinity"]


@pytest.mark.parametrize("cell", [float("inf"), float("-inf"), "Inf"])
def test_an_infinite_value_is_named(cell):
    rows = typed(IRIS)
    refusal("infinite_value", json.dumps(changed(rows, 70, 1, cell)), "'Sepal.Width', row 70,")


@pytest.mark.parametrize("cell", ["three", True, [1, 2], {"a": 1}])
def test_a_cell_that_is_not_a_number_is_named(cell):
    refusal("not_a_number", changed(typed(IRIS), 70, 1, cell), "'Sepal.Width', row 70,")


def test_bad_shapes_are_named():
    refusal("ragged_rows", [[1, 2], [3, 4], [5]], "Row 3")
    refusal("ragged_rows", {"a": [1, 2], "b": [1]}, "'b'")
    refusal("invalid_table", [{"a": 1}, [1, 2]], "Row 2")
    refusal("invalid_table", {"data": [[1], [2]], "index": [1]}, "`index`")
    refusal("wrong_column_count", [[1, 2]], columns=["a"])
    refusal("invalid_json", '{"a": [1, 2,]}', "line 1")
    refusal("infinite_value", "[[1e999]]")


def test_long_integer_ids_keep_their_digits():
    assert fit(columns(IRIS) | {"id": [2**60 + at for at in range(150)]})[0].ids[1] == str(2**60 + 1)


@pytest.mark.parametrize("body", [b"[mm],[g]\n1,2", b"[1],[2]\n1,2", b"1,2\n", b'"a","b"', b""])
def test_text_is_not_taken_for_json(body):
    assert not looks_like_json(body)


def test_json_lines(client):
    lines = FRAME.to_json(orient="records", lines=True)
    for end in ("\n", "\r\n", "\r"):
        assert key(client, lines.replace("\n", end), **OPTIONS) == key(client, text(GAPPY), **OPTIONS)
