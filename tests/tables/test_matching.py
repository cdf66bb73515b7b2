"""New rows and new variables against a stored model."""

import numpy as np
import pytest

from tests.tables.forms import IRIS, added_variables, changed, fit, match, refusal, text

AB = ["a", "b"]


@pytest.mark.parametrize(
    "body",
    [
        {"b": 2, "a": 1},
        {"b": [2], "a": [1]},
        {"b": [2], "a": 1},
        [{"b": "2", "a": 1, "kind": "x", "other": "oops"}],
        [[1, 2]],
        [1, 2],
        {"0": {"0": 1}, "1": {"0": 2}},
        "b,a\n2,1",
        "1,2",
        "1 2 x",
        "1;2;\n",
    ],
)
def test_one_row_in_any_form(body):
    rows = match(body, AB)
    assert (rows.ids, rows.values.tolist(), rows.notices) == (["1"], [[1, 2]], [])


def test_ids_and_gaps():
    rows = match("name,a,b\nx,1,\ny,NA,NA\nz,3,4\n", AB)
    assert rows.ids == ["x", "y", "z"]
    np.testing.assert_array_equal(rows.values, [[1, np.nan], [np.nan, np.nan], [3, 4]])
    assert [notice.code for notice in rows.notices] == ["rows_incomplete"]


def test_names_that_r_made_syntactic_still_match():
    rows = match({"X400": 1, "life.exp": 2}, ["Life Exp", "400"])
    assert (rows.values.tolist(), rows.notices[0].code) == ([[2, 1]], "columns_renamed")


def test_faults_are_named():
    refusal("missing_columns", {"a": 1, "bb": 2}, "'b'", "Did you mean 'bb'", call=match, variables=AB)
    refusal("wrong_column_count", [[1, 2, 3]], "3 column(s)", call=match, variables=AB)
    refusal("not_a_number", "a,b\n1,x\n", "'b', row 1,", call=match, variables=AB)
    refusal("not_a_number", [[1, "x"]], "'x'", call=match, variables=AB)


def test_the_model_tells_a_header_of_numbers():
    assert match("3,1,2\n5,4,6\n", ["1", "2", "3"]).values.tolist() == [[4, 6, 5]]
    assert match("1,2\n5,4\n", ["1", "2"], header=True).values.tolist() == [[5, 4]]


def test_a_table_without_names_may_hold_the_constant_variables():
    assert match([[1, 9, 2]], AB, ["a", "constant", "b"]).values.tolist() == [[1, 2]]
    assert match([[1, 2, 9]], ["V2", "V3"], ["V2", "V3", "V4"]).values.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (IRIS[1:], {}),
        (IRIS[1:], {"columns": IRIS[0]}),
        (IRIS[1:], {"variables": ["V3", "V1"]}),
        ([row[:2] for row in IRIS[1:]], {"variables": ["V2", "V1"], "needs_classes": False}),
        ([[len(row[4]), *row[:4]] for row in IRIS[1:]], {"class_column": "V1"}),
        ([[5, 3, 1, 2, "setosa"], *IRIS[1:]], {"header": True}),
        ([[5, 3, 1, 2, "kind"], *IRIS[1:]], {"header": True, "variables": ["3", "5"]}),
        ([["a", "a", "", "b", "c"], *IRIS[1:]], {}),
        (changed(IRIS, 5, 0, "oops"), {"variables": IRIS[0][1:4]}),
    ],
)
def test_the_fitted_file_matches_again(rows, options):
    dataset = fit(text(rows), **options)[0]
    again = match(text(rows), dataset.variables, dataset.variables)
    assert again.ids == dataset.ids
    np.testing.assert_array_equal(again.values, dataset.values)


def added(body, sample_ids):
    names, values = added_variables(body, sample_ids)
    assert names == ["v"]
    return values[:, 0]


def test_new_variables_follow_a_pandas_index_or_refuse_to_guess():
    whole, shuffled = {"v": {"0": 10, "1": 11, "2": 12}}, {"v": {"2": 12, "0": 10, "1": 11}}
    assert added(whole, ["2", "0", "1"]).tolist() == [12, 10, 11]
    assert added(",v\n0,10.5\n1,11.5\n2,12.5\n", ["0", "2"]).tolist() == [10.5, 12.5]
    assert added(shuffled, ["1", "2", "3"]).tolist() == [10, 11, 12]
    refusal("rows_do_not_match", whole, "from 0 or from 1", call=added, sample_ids=["1", "2"])
    refusal("rows_do_not_match", {"v": {"0": 10, "2": 12}}, "count from 0", call=added, sample_ids=["1", "2", "3"])


def test_new_variables_follow_ids_then_order_then_row_numbers():
    named = {"name": ["c", "a", "z"], "v": [3, 1, 9]}
    np.testing.assert_array_equal(added(named, ["a", "b", "c"]), [1, np.nan, 3])
    assert added(named, ["1", "2", "3"]).tolist() == [3, 1, 9]
    assert added({"v": [5, 6]}, ["a", "b"]).tolist() == [5, 6]
    assert added({"v": [5, 6, 7]}, ["1", "3"]).tolist() == [5, 7]
    refusal("rows_do_not_match", {"v": [5, 6, 7]}, "3 rows", "2 samples", call=added, sample_ids=["a", "b"])
