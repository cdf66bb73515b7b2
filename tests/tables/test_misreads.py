"""Cells, rows and columns that look like something that they are not."""

import numpy as np
import pytest

from tests.tables.forms import IRIS, STATES, changed, columns, content, fit, match, refusal, text, typed, workbook

TABLE = columns(IRIS)
MEASURES = IRIS[0][:4]
RANDOM = np.random.default_rng(0).normal(size=(45, 12))
SPECTRA = [[f"c{at % 3}", *row] for at, row in enumerate((0.5 + RANDOM / 20).round(4).tolist())]


@pytest.mark.parametrize("word", ["average", "Total", "mean"])
def test_a_label_that_repeats_is_a_class_and_not_a_footer(word):
    rows = [[*row, "good" if at < 40 else word] for at, row in enumerate((100 + RANDOM[:, :3] / 9).round(2).tolist())]
    assert sorted(fit(text(rows))[0].sizes) == [5, 40]


def test_a_class_named_na_can_be_kept(every_path):
    rows = changed([[*row[:4], row[4].replace("setosa", "NA")] for row in IRIS], 60, 0, "NA")
    assert "`not_missing`" in fit(text(rows))[2]["rows_without_class"]
    for body in (text(rows), columns(rows)):
        dataset = fit(body, not_missing=["NA"])[0]
        assert (dataset.classes[0], dataset.sizes.tolist()) == ("NA", [50, 49, 50])


@pytest.mark.parametrize(
    ("top", "first"),
    [
        ([["kind", *range(9000, 7800, -100)], ["nm", *(round(1e7 / k, 1) for k in range(9000, 7800, -100))]], "9000"),
        ([["", *range(1, 13)], ["kind", *range(1100, 1124, 2)]], "1100"),
        ([["kind", *(f"band{at}" for at in range(12))], ["", *(400 + at * at for at in range(12))]], "band0"),
    ],
)
def test_a_second_header_of_numbers_is_not_a_sample(top, first):
    dataset, _, notices = fit(text(top + SPECTRA))
    assert (len(dataset.ids), dataset.variables[0], "lines_skipped" in notices) == (45, first, True)
    assert len(match(text(top + SPECTRA[:1]), dataset.variables).ids) == 1
    assert len(fit(text(top + SPECTRA), header=True, skip_rows=0, needs_classes=False)[0].ids) == 46


def test_a_first_sample_that_is_far_off_or_in_order_stays():
    for first in (["blank", *(9 + RANDOM[0])], ["blank", *sorted(SPECTRA[0][1:])]):
        assert len(fit(text([["kind", *"abcdefghijlm"], first, *SPECTRA]))[0].ids) == 46


@pytest.mark.parametrize(("code", "count"), [(-9, 3), (-99, 2), (999, 40), (99.9, 2), (-9999, 1), (555, 4)])
def test_a_code_for_a_gap_gets_a_warning(code, count):
    table = TABLE | {"depth": [code] * count + TABLE["Sepal.Length"][count:]}
    assert f"{code} in 'depth'" in fit(table)[2]["suspected_missing_code"]
    assert list(fit(table, missing_values=[str(code)])[2]) == ["rows_dropped"]


@pytest.mark.parametrize(
    "cells",
    [
        [0] * 140 + [1] * 8 + [9] * 2,
        [-1, 0, 1] * 50,
        [0, 100] * 75,
        [*range(-48, 100), 99, 99],
        [0] * 100 + [*range(900, 950)],
    ],
    ids=["counts", "signs", "a flag", "a scale", "absences"],
)
def test_ordinary_extremes_get_none(cells):
    assert "suspected_missing_code" not in fit(TABLE | {"x": cells})[2]


@pytest.mark.parametrize(
    ("name", "start", "is_variable"),
    [
        ("Specimen", 2000, False),
        ("Catalog No.", 2000, False),
        ("museum_number", 70, False),
        ("Seed number", 70, True),
        ("Date", 44000, False),
        ("collected", 44000.5, False),
        ("income", 44000, True),
        ("date BP", 21000, True),
    ],
)
def test_specimen_numbers_and_serial_dates_are_not_variables(name, start, is_variable):
    dataset = fit(TABLE | {name: [start + at * 37 % 401 for at in range(150)]})[0]
    assert dataset.variables == MEASURES + [name] * is_variable


@pytest.mark.parametrize("ids", [[0, 0, 1, 1, *range(2, 10)], [0, 0, 1, 1, *range(2, 60)], [*range(20)] * 2])
def test_ids_that_repeat_are_not_the_class(ids):
    table = {"sample_id": [f"s{each}" for each in ids]} | {name: TABLE[name][: len(ids)] for name in MEASURES}
    refusal("class_column_needed", table)
    assert fit(table, needs_classes=False)[0].classes == []


def test_cells_below_detection():
    cells = ["<0.05", "< LOD", "≤0,2", "n.d.", "<-3", 0.5, 4, 2]
    table = {"lead": cells, "x": [*range(8)], "age": ["<5", "<9"] * 4}
    refusal("not_a_number", table, "'<0.05'", "`below_detection`", class_column="age")
    half = [0.025, 0.25, 0.1, 0.25, 0, 0.5, 4, 2]
    for choice, values in {"half": half, "zero": [0] * 5 + half[5:], "missing": half[5:]}.items():
        dataset, _, notices = fit(table, class_column="age", variables=["lead"], below_detection=choice)
        assert (dataset.values[:, 0].tolist(), dataset.classes) == (values, ["<5", "<9"])
        assert "5 cell(s) of 'lead'" in notices["values_below_detection"]
    assert match(table, ["lead"], below_detection="half").values[:, 0].tolist() == half
    refusal("not_a_number", {"lead": "<LOD"}, "no limit", call=match, variables=["lead"], below_detection="half")


@pytest.mark.parametrize("limit", ["<0.1", "<{}"], ids=["one limit", "many limits"])
def test_a_column_mostly_below_detection_is_not_left_out_as_text(limit):
    lead = [limit.format(at) if at % 3 else at for at in range(150)]
    refusal("not_a_number", TABLE | {"lead": lead}, "'lead'", "`below_detection`")


def test_a_first_row_below_detection_is_neither_a_header_nor_units():
    rows = [IRIS[0], ["<1", "<2", "<3", "<4", "blank"], *IRIS[1:]]
    assert content(text(rows), below_detection="zero") == content(text([IRIS[0], [0, 0, 0, 0, "blank"], *IRIS[1:]]))


@pytest.mark.parametrize(
    ("body", "options"),
    [
        ("g,400,410\nx,1.5,2.5\ny,2.5,1.1\n", {}),
        ("id,1,2\nx,5,3\ny,4,8\n", {}),
        ("2019,2020,g\n1,2,x\n3,4,y\n", {}),
        ("g,7,2\nx,5,3\ny,4,8\n", {"class_column": "g"}),
        ("a,b,c\nlow,high,1\n1,2,3\n", {"missing_values": ["low", "high"], "missing": "impute"}),
    ],
)
def test_a_few_rows_keep_their_header(body, options):
    dataset, report, _ = fit(body, needs_classes=False, **options)
    assert (report.names, len(dataset.ids)) == (body.split("\n")[0].split(","), 2)


def test_a_table_of_words_under_numbered_rows_keeps_its_header():
    rows = [["", "soil", "use"], *([at + 1, "ab"[at % 2], "xyz"[at % 3]] for at in range(30))]
    assert fit(text(rows), class_column="use", categorical=["soil"])[0].levels == [["a", "b"]]


def test_a_few_rows_that_could_have_a_header_say_so():
    assert "header_guessed" in fit("s,1,2,3\na,5,3,9\nb,4,8,1\nc,7,7,2\n", needs_classes=False)[2]


def test_an_unknown_column_names_the_sheet_that_was_guessed():
    book = workbook(States=typed(STATES), Iris=typed(IRIS))
    refusal("unknown_column", book, "Sheet 'States' was read", "'Iris'", class_column="Species")
